"""Result files that hold mode shapes as well as frequencies."""
