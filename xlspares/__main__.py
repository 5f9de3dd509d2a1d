from xlspares.cli import main

main()
