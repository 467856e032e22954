"""When to pump: a district's week as a schedule, and what scheduling is worth over a season."""
