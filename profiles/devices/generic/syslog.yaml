description: Any sender of syslog - severe messages as events, and the alarms of RFC 5674
checked: rsyslog, logger and the examples of RFC 3164, 5424 and 5674
protocol: syslog
number: 12

examples:
  - input: |
      <27>Oct 11 22:14:15 sw1 chassisd[812]: Fan tray 0 has failed
      <30>Oct 11 22:14:16 sw1 sshd[90]: Accepted publickey for noc
    expect:
      - { kind: event, resource: sw1, type: syslog, qualifier: chassisd, severity: minor, text: Fan tray 0 has failed }
      - { kind: rejected, reason: unmatched }
  - input: |
      <186>1 2026-03-14T09:26:53Z hop1 radio - - [alarm resource="port 1" probableCause="lossOfSignal" perceivedSeverity="major"] No signal
      <189>1 2026-03-14T09:27:10Z hop1 radio - - [alarm resource="port 1" probableCause="lossOfSignal" perceivedSeverity="cleared"]
    expect:
      - { kind: raise, resource: port 1, type: lossOfSignal, qualifier: hop1, severity: major, text: No signal }
      - { kind: clear, resource: port 1, type: lossOfSignal, qualifier: hop1 }
