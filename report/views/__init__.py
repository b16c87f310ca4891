"""Each type of result laid out as a document."""
