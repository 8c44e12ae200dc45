description: Sparkplug B edge nodes and their devices
checked: Payloads made by Eclipse Tahu's library, through Mosquitto
protocol: sparkplug
number: 9

subscribe: spBv1.0/#

catalogue:
  offline:
    { trap: 1, severity: major, eventType: communicationsAlarm, probableCause: unavailable,
      text: The edge node or device is offline,
      repairAdvice: Check its power and its connection to the broker. }
  sparkplug-limit:
    { trap: 2, severity: minor, eventType: processingErrorAlarm, operatorClears: true,
      probableCause: resourceAtOrNearingCapacity,
      text: "There are too many nodes, devices or metrics, and some are not followed",
      repairAdvice: Narrow the source's topic or share the nodes among several sources. }

messages:
  - where: { kind: birth }
    clear: { code: offline, resource: $resource }
  - where: { kind: death }
    raise: { code: offline, resource: $resource }
  - where: { kind: limit }
    raise: { code: sparkplug-limit }

  - where: { metric: [bdSeq] }
    ignore: true
  - metric: Node Control/#
    ignore: true
  - metric: Device Control/#
    ignore: true

  # Sparkplug defines no alarms. Here they are the flags in a folder named Alarms, which may also
  # lie in another folder or a template. A value of bad quality is null, and clears nothing.
  - metric: Alarms/#
    where: &raised { value: [true, 1] }
    raise: { type: $rest, resource: $resource, severity: major }
    reading: &fault { name: $metric, resource: $resource, value: $value, severity: major }
  - metric: Alarms/#
    where: &cleared { value: [false, 0] }
    clear: { type: $rest, resource: $resource }
    reading: &reading { name: $metric, resource: $resource, value: $value, unit: $unit }
  - metric: $part/Alarms/#
    where: *raised
    raise: { type: $rest, resource: $resource, qualifier: $part, severity: major }
    reading: *fault
  - metric: $part/Alarms/#
    where: *cleared
    clear: { type: $rest, resource: $resource, qualifier: $part }
    reading: *reading

  - metric: "#"
    where: { value: ["null", false] }
    reading: *reading
  - metric: Properties/#
    reading: *reading
  # What speaks of a fault, and that no rule above knows, is not healthy.
  - metric: "#"
    match: { metric: "(?i:alarm|error|fail|(?:^|[^a-z])fault)|[a-z]Fault" }
    unless: { value: [0, ""] }
    understood: false
    reading: *reading
  - metric: "#"
    reading: *reading

examples:
  # A birth with "Volts" = 48 under alias 1, data by alias, and the death of that session.
  - input: |
      spBv1.0/site/NBIRTH/plant hex:120b0a05626453657120085803120d0a05566f6c74731001200350301800
      spBv1.0/site/NDATA/plant hex:12041001502f1801
      spBv1.0/site/NDEATH/plant hex:120b0a05626453657120045803
    expect:
      - { kind: clear, resource: site/plant, type: offline }
      - { id: site/plant/Volts, value: 48 }
      - { id: site/plant/Volts, value: 47 }
      - { id: site/plant/Volts, value: null }
      - { kind: raise, resource: site/plant, type: offline }
