from stress_strength.cli import main

main()
