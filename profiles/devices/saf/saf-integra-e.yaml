# Its MIB has the layout of the Integra-B's, with one more object in the modem's group.
description: SAF Tehnika Integra-E millimetre-wave radios
checked: Its OIDs against the MIB, by reading it. No test has that MIB
extends: saf-integra-b

recognise:
  sysObjectID: 1.3.6.1.4.1.7571.100.1.1.7.9
  answers: 1.3.6.1.4.1.7571.100.1.1.7.9

objects:
  integra: 1.3.6.1.4.1.7571.100.1.1.7.9
  modemTemperature: integra.3.6
  rxCapacity: integra.3.11
  txCapacity: integra.3.12

examples:
  - input: 1.3.6.1.4.1.7571.100.1.1.7.9.3.11.0=2500000
    expect: { name: Receive capacity, value: 2500 }
