"""What the stations' logs show: charts, each pump's performance, and alerts."""
