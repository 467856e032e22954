"""What is done about the findings, and what it is proven to have saved."""
