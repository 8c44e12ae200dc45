# These readings lie where the PTP 600's do, under another root.
description: Cambium PTP 500 radios. They have no alarms but those of their interfaces
checked: "Neither: its OIDs and scales are those that LibreNMS polls"
extends: cambium-ptp600

recognise:
  sysObjectID: 1.3.6.1.4.1.17713.5
  answers: 1.3.6.1.4.1.17713.5

objects:
  ptp: 1.3.6.1.4.1.17713.5

examples:
  - input: 1.3.6.1.4.1.17713.5.12.1.0=-612
    expect: { name: Receive level, value: -61.2 }
