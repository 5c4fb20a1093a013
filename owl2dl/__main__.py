from owl2dl.cli.entry import main

if __name__ == "__main__":
    main()
