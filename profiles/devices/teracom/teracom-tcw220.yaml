# Its MIB has the layout of the TCW241's, with two inputs of each kind in place of four.
description: Teracom TCW220 site monitors
checked: Its OIDs against the MIB, by reading it. No test has that MIB
extends: teracom-tcw241

recognise:
  sysObjectID: 1.3.6.1.4.1.38783
  answers: 1.3.6.1.4.1.38783.2.3.1.1.1

objects:
  tcw241: 1.3.6.1.4.1.38783.2
  volt1Al: { oid: tcw241.3.2.3.1, labels: &alarm { 0: normal, 1: alarm } }
  volt2Al: { oid: tcw241.3.2.3.2, labels: *alarm }
  dig1Al: { oid: tcw241.3.3.3.1, labels: *alarm }
  dig2Al: { oid: tcw241.3.3.3.2, labels: *alarm }

examples:
  - input: 1.3.6.1.4.1.38783.2.3.3.3.2.0=1
    expect: { kind: raise, type: contact, text: Input 2 is active }
