description: Teltonika cellular routers, by their MQTT publisher
checked: Teltonika's list of parameters; no real router
protocol: mqtt
number: 7
poll: 30s
silence: 100s

variables:
  kind: router # "device" for TRB gateways

subscribe: $kind/#

send:
  poll:
    - { topic: $kind/get, text: temperature }
    - { topic: $kind/get, text: signal }
    - { topic: $kind/get, text: connection }
    - { topic: $kind/get, text: network }
    - { topic: $kind/get, text: operator }
    - { topic: $kind/get, text: uptime }

catalogue:
  signal:
    { trap: 1, eventType: communicationsAlarm, probableCause: degradedSignal, text: Weak signal,
      repairAdvice: "Check the antenna, its cable and its direction." }
  temperature:
    { trap: 2, eventType: environmentalAlarm, probableCause: highTemperature,
      text: The router's modem is too hot, repairAdvice: Check the cabinet's cooling. }
  connection:
    { trap: 3, eventType: communicationsAlarm, probableCause: connectionEstablishmentError,
      text: No mobile data, repairAdvice: "Check the SIM, the subscription and the APN." }

readings:
  temperature:
    unit: degrees C
    scale: 0.1
    precision: 1
    subsystem: temperature
    limits:
      - { severity: minor, high: 70, hysteresis: 3, samples: 2 }
      - { severity: major, high: 80, hysteresis: 3, samples: 2 }
  signal:
    type: rssi
    unit: dBm
    max: -1 # no real level is this high, and it must not clear the alarm
    tidemarks: true
    limits:
      - { severity: minor, low: -101, hysteresis: 4, samples: 2 }
      - { severity: major, low: -109, hysteresis: 4, samples: 2 }
  connection:
    limits: { severity: major, equal: disconnected, samples: 2, clearSamples: 1 }
  uptime: { unit: seconds }
  analog: { type: voltage, unit: Volts }

messages:
  # Our own requests come back.
  - topic: +/get
    ignore: true
  - topic: +/id
    ignore: true
  - topic: +/$serial/$name
    where: { payload: N/A }
    reading: { name: $name, resource: $serial, value: "" }
  - topic: +/$serial/connection
    where: { payload: [connected, disconnected] }
    reading: { name: connection, resource: $serial, value: $payload }
  - topic: +/$serial/$name
    where:
      name: [temperature, signal, network, operator, uptime, wan, name, analog, digital1, digital2, pin2, pin3, pin4]
    reading: &reading { name: $name, resource: $serial, value: $payload }
  - topic: +/$serial/$name
    understood: false
    reading: *reading

examples:
  - input: router/1/signal 0
    expect: [{ value: null, status: unknown }]
  - input: |
      router/get temperature
      router/1100000001/temperature 385
      router/1100000001/signal -67
      router/1100000001/signal N/A
    expect:
      - { id: 1100000001/temperature, value: 38.5, unit: degrees C }
      - { id: 1100000001/signal, value: -67, unit: dBm }
      - { id: 1100000001/signal, value: null, status: unknown }
  - input: |
      router/1100000001/connection Disconnected
      router/1100000001/connection Disconnected
    expect:
      - { states: Disconnected, status: ok }
      - { status: critical }
      - { kind: raise, resource: "1100000001", type: connection, severity: major }
