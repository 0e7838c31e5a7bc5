version: v2
modules:
  - path: .
    excludes:
      - bin
      - obj
lint:
  use:
    - STANDARD
breaking:
  use:
    - FILE
