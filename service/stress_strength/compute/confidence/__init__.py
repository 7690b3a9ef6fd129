"""How sure an estimate is: standard errors and confidence bounds."""
