# Its MIB has the layout of the Integra-B's, under another root.
description: SAF Tehnika Integra-W microwave radios
checked: Its OIDs against the MIB, by reading it. No test has that MIB
extends: saf-integra-b

recognise:
  sysObjectID: 1.3.6.1.4.1.7571.100.1.1.7.2
  answers: 1.3.6.1.4.1.7571.100.1.1.7.2

objects:
  integra: 1.3.6.1.4.1.7571.100.1.1.7.2

examples:
  - input: 1.3.6.1.4.1.7571.100.1.1.7.2.2.3.0=-44
    expect: { name: Receive level, value: -44 }
