"""Routes as linked lists, and the accounts that price their loads, their times and the rules of users."""
