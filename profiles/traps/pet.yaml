# Only a notification with a SEL record behind it has these two values.
description: SEL records as IPMI Platform Event Traps
enterprise: 1.3.6.1.4.1.3183.1.1
traps:
  - number: "{petSpecific}"
    varbinds:
      - { oid: .1, hex: "{pet}" }
