description: Alarms, events, readings and performance samples as plain JSON over MQTT
checked: Mosquitto
protocol: mqtt
number: 2

messages:
  - where: { event: true }
    event: &alarm
      resource: $resource
      type: $type
      qualifier: $qualifier
      severity: $severity
      text: $text
      eventType: $eventType
      probableCause: $probableCause

  - has: severity
    raise: *alarm

  - has: point
    sample:
      { point: $point, end: $end, time: $time, blocks: $blocks, errored: $errored, defect: $defect }

  - has: [reading, resource]
    reading: { name: $reading, resource: $resource, value: $value, unit: $unit }

  - has: reading
    reading: { name: $reading, value: $value, unit: $unit }

examples:
  - input: |
      site/plant {"resource": "rectifier/1", "type": "mains", "severity": "major", "text": "No mains"}
      site/plant {"resource": "rectifier/1", "type": "mains", "severity": "cleared", "point": "hop1"}
    expect:
      - { kind: raise, resource: rectifier/1, type: mains, severity: major, text: No mains }
      - { kind: clear, resource: rectifier/1, type: mains }
  - input: |
      site/pm [{"point": "hop1", "time": "2026-03-14T09:26:53Z", "blocks": 1000, "errored": 3, "defect": false}, {"point": "hop1", "end": "far", "time": "2026-03-14T10:26:53+01:00", "blocks": 1000, "errored": 0, "defect": true}]
    expect:
      - { kind: sample, point: hop1, end: near, time: "2026-03-14T09:26:53.000Z", errored: 3 }
      - { kind: sample, point: hop1, end: far, time: "2026-03-14T09:26:53.000Z", defect: true }
  - input: |
      site/door {"event": true, "resource": "door", "type": "badge", "severity": "warning"}
      site/battery {"reading": "voltage", "resource": "battery", "value": 53.5, "unit": "Volts"}
      site/plant {"resource": "rectifier/1", "type": "mains", "severity": "dire"}
    expect:
      - { kind: event, resource: door, type: badge }
      - { kind: reading, id: battery/voltage, value: 53.5, unit: Volts }
      - { kind: rejected, reason: malformed }
