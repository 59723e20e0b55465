from ppneo.cli import main

raise SystemExit(main())
