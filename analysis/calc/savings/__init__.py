"""What a change saved, by the records before and after it. See docs/methods/savings.md."""
