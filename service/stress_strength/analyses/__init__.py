"""The kinds of analysis: their requests, their results and how they run. No SQL and no HTTP."""
