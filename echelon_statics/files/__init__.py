"""Reading and writing files. Nothing is imported here, so each reader loads only what it needs."""
