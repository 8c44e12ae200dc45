# Its MIB is the first part of the Modular Power Series', under another root.
description: ICT Digital Series power supplies
checked: Its OIDs against the MIB, by reading it. No test has that MIB
extends: ict-mps

recognise:
  sysObjectID: 1.3.6.1.4.1.39145.11
  answers: 1.3.6.1.4.1.39145.11

objects:
  powerSystem: 1.3.6.1.4.1.39145.11

examples:
  - input: 1.3.6.1.4.1.39145.11.7.0=27.6
    expect: { name: System voltage, value: 27.6 }
