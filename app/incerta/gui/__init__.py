"""The window: views and undo commands over a document, with no arithmetic."""
