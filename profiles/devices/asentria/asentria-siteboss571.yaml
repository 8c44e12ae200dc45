# Its MIB has the layout of the SiteBoss 550's, under another root.
description: Asentria SiteBoss 571 site monitors
checked: "Neither: its OIDs and scales are those that LibreNMS polls"
extends: asentria-siteboss

recognise:
  sysObjectID: 1.3.6.1.4.1.3052.14
  answers: 1.3.6.1.4.1.3052.14

objects:
  s550: 1.3.6.1.4.1.3052.14

examples:
  - input: 1.3.6.1.4.1.3052.14.1.1.1.1.5.1.2.1=1
    expect: { kind: raise, type: contact }
