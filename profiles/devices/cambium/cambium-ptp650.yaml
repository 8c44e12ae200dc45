# Its MIB has the layout of the PTP 670's, under another root.
description: Cambium PTP 650 radios
checked: "Neither: the OIDs of its readings are those that LibreNMS polls"
extends: cambium-ptp670
recognise:
  sysObjectID: 1.3.6.1.4.1.17713.7
  answers: 1.3.6.1.4.1.17713.7

objects:
  ptp670: 1.3.6.1.4.1.17713.7

examples:
  - input: 1.3.6.1.4.1.17713.7.12.12.0=-528
    expect: { name: Receive level, value: -52.8 }
