"""Systems of several components, and parts under repeated loads."""
