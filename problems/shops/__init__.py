"""What the job shop and the flow shop share: operations, their timetable, a bound, and files."""
