"""Pages to print for the site: the erection plan, tickets and labels."""
