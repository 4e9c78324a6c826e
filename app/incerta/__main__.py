from incerta.cli import main

raise SystemExit(main())
