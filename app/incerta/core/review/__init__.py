"""What an assessor would ask about a budget."""
