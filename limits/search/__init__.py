"""Finding where a growing load first brings a disc to a limit, and confirming that."""
