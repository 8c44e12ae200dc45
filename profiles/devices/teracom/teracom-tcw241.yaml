description: Teracom TCW241 site monitors
checked: "Recording: readings, and the alarms of unused inputs. MIB only: faults and traps"
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.38783
  answers: [1.3.6.1.4.1.38783.3.1.1, 1.3.6.1.4.1.38783.3.3.1, 1.3.6.1.4.1.38783.3.3.2]

objects:
  tcw241: 1.3.6.1.4.1.38783.3
  snmp-trap-notification: tcw241.0.1
  name: { oid: tcw241.1.1, fixed: true }
  version: { oid: tcw241.1.2, fixed: true }
  s1description: { oid: tcw241.2.2.1.1.1, fixed: true }
  s2description: { oid: tcw241.2.2.1.2.1, fixed: true }
  s3description: { oid: tcw241.2.2.1.3.1, fixed: true }
  s4description: { oid: tcw241.2.2.1.4.1, fixed: true }
  s5description: { oid: tcw241.2.2.1.5.1, fixed: true }
  s6description: { oid: tcw241.2.2.1.6.1, fixed: true }
  s7description: { oid: tcw241.2.2.1.7.1, fixed: true }
  s8description: { oid: tcw241.2.2.1.8.1, fixed: true }
  voltage1description: { oid: tcw241.2.2.2.1.1, fixed: true }
  voltage2description: { oid: tcw241.2.2.2.2.1, fixed: true }
  voltage3description: { oid: tcw241.2.2.2.3.1, fixed: true }
  voltage4description: { oid: tcw241.2.2.2.4.1, fixed: true }
  digitalInput1description: { oid: tcw241.2.2.3.1, fixed: true }
  digitalInput2description: { oid: tcw241.2.2.3.2, fixed: true }
  digitalInput3description: { oid: tcw241.2.2.3.3, fixed: true }
  digitalInput4description: { oid: tcw241.2.2.3.4, fixed: true }
  s11Int: { oid: tcw241.3.1.1.1, unknown: -2147483648 }
  s12Int: { oid: tcw241.3.1.1.2, unknown: -2147483648 }
  s11Al: { oid: tcw241.3.1.1.4.1, labels: &s11Al { 0: normal, 1: alarm } }
  s12Al: { oid: tcw241.3.1.1.4.2, labels: *s11Al }
  s21Int: { oid: tcw241.3.1.2.1, unknown: -2147483648 }
  s22Int: { oid: tcw241.3.1.2.2, unknown: -2147483648 }
  s21Al: { oid: tcw241.3.1.2.4.1, labels: *s11Al }
  s22Al: { oid: tcw241.3.1.2.4.2, labels: *s11Al }
  s31Int: { oid: tcw241.3.1.3.1, unknown: -2147483648 }
  s32Int: { oid: tcw241.3.1.3.2, unknown: -2147483648 }
  s31Al: { oid: tcw241.3.1.3.4.1, labels: *s11Al }
  s32Al: { oid: tcw241.3.1.3.4.2, labels: *s11Al }
  s41Int: { oid: tcw241.3.1.4.1, unknown: -2147483648 }
  s42Int: { oid: tcw241.3.1.4.2, unknown: -2147483648 }
  s41Al: { oid: tcw241.3.1.4.4.1, labels: *s11Al }
  s42Al: { oid: tcw241.3.1.4.4.2, labels: *s11Al }
  s51Int: { oid: tcw241.3.1.5.1, unknown: -2147483648 }
  s52Int: { oid: tcw241.3.1.5.2, unknown: -2147483648 }
  s51Al: { oid: tcw241.3.1.5.4.1, labels: *s11Al }
  s52Al: { oid: tcw241.3.1.5.4.2, labels: *s11Al }
  s61Int: { oid: tcw241.3.1.6.1, unknown: -2147483648 }
  s62Int: { oid: tcw241.3.1.6.2, unknown: -2147483648 }
  s61Al: { oid: tcw241.3.1.6.4.1, labels: *s11Al }
  s62Al: { oid: tcw241.3.1.6.4.2, labels: *s11Al }
  s71Int: { oid: tcw241.3.1.7.1, unknown: -2147483648 }
  s72Int: { oid: tcw241.3.1.7.2, unknown: -2147483648 }
  s71Al: { oid: tcw241.3.1.7.4.1, labels: *s11Al }
  s72Al: { oid: tcw241.3.1.7.4.2, labels: *s11Al }
  s81Int: { oid: tcw241.3.1.8.1, unknown: -2147483648 }
  s82Int: { oid: tcw241.3.1.8.2, unknown: -2147483648 }
  s81Al: { oid: tcw241.3.1.8.4.1, labels: *s11Al }
  s82Al: { oid: tcw241.3.1.8.4.2, labels: *s11Al }
  voltage1Int: tcw241.3.2.1
  voltage2Int: tcw241.3.2.2
  voltage3Int: tcw241.3.2.3
  voltage4Int: tcw241.3.2.4
  volt1Al: { oid: tcw241.3.2.5.1, labels: *s11Al }
  volt2Al: { oid: tcw241.3.2.5.2, labels: *s11Al }
  volt3Al: { oid: tcw241.3.2.5.3, labels: *s11Al }
  volt4Al: { oid: tcw241.3.2.5.4, labels: *s11Al }
  dig1Al: { oid: tcw241.3.3.5.1, labels: *s11Al }
  dig2Al: { oid: tcw241.3.3.5.2, labels: *s11Al }
  dig3Al: { oid: tcw241.3.3.5.3, labels: *s11Al }
  dig4Al: { oid: tcw241.3.3.5.4, labels: *s11Al }
  temperatureUnit: { oid: tcw241.3.7, fixed: true, labels: { 0: celcius, 1: fahrenheit } }
  hardwareErr: { oid: tcw241.3.8, labels: { 0: noErr, 1: owErr, 2: hwErr } }

maps:
  degrees: { fahrenheit: fahrenheit }

messages:
  - trap: snmp-trap-notification
    sets: varbinds

  - get: [name.0, version.0, hardwareErr.0, dig1Al.0, digitalInput1description.0, dig2Al.0,
          digitalInput2description.0, dig3Al.0, digitalInput3description.0, dig4Al.0,
          digitalInput4description.0, voltage1Int.0, voltage2Int.0, voltage3Int.0, voltage4Int.0]
    list: whole
    identity: { manufacturer: Teracom, model: $name, firmware: $version }
    raise:
      - { state: $hardwareErr, good: noErr, code: equipment, severity: minor,
          text: The unit or its 1-Wire bus has a fault }
      - { state: $dig1Al, fault: alarm, code: contact,
          text: "${digitalInput1description|Input 1} is active" }
      - { state: $dig2Al, fault: alarm, code: contact,
          text: "${digitalInput2description|Input 2} is active" }
      - { state: $dig3Al, fault: alarm, code: contact,
          text: "${digitalInput3description|Input 3} is active" }
      - { state: $dig4Al, fault: alarm, code: contact,
          text: "${digitalInput4description|Input 4} is active" }
    reading:
      - { name: Analog input 1, like: voltage, value: $voltage1Int, scale: 0.001 }
      - { name: Analog input 2, like: voltage, value: $voltage2Int, scale: 0.001 }
      - { name: Analog input 3, like: voltage, value: $voltage3Int, scale: 0.001 }
      - { name: Analog input 4, like: voltage, value: $voltage4Int, scale: 0.001 }

  # The MIB does not say what a 1-Wire sensor measures. Most give a temperature, and some a humidity.
  # One that is not fitted has no value.
  - get: [s11Int.0, s1description.0, s11Al.0, s12Al.0, s12Int.0]
    with: temperatureUnit.0
    resource: sensor/1
    label: $s1description
    list: whole
    unless: { s11Int: "null" }
    raise:
      - { state: $s11Al, fault: alarm, code: temperature }
      - { state: $s12Al, fault: alarm, code: humidity }
    reading:
      - { name: Temperature, like: "${temperatureUnit:degrees|celsius}", value: $s11Int,
          scale: 0.001 }
      - { name: Humidity, like: humidity, value: $s12Int, scale: 0.001 }

  - get: [s21Int.0, s2description.0, s21Al.0, s22Al.0, s22Int.0]
    with: temperatureUnit.0
    resource: sensor/2
    label: $s2description
    list: whole
    unless: { s21Int: "null" }
    raise:
      - { state: $s21Al, fault: alarm, code: temperature }
      - { state: $s22Al, fault: alarm, code: humidity }
    reading:
      - { name: Temperature, like: "${temperatureUnit:degrees|celsius}", value: $s21Int,
          scale: 0.001 }
      - { name: Humidity, like: humidity, value: $s22Int, scale: 0.001 }

  - get: [s31Int.0, s3description.0, s31Al.0, s32Al.0, s32Int.0]
    with: temperatureUnit.0
    resource: sensor/3
    label: $s3description
    list: whole
    unless: { s31Int: "null" }
    raise:
      - { state: $s31Al, fault: alarm, code: temperature }
      - { state: $s32Al, fault: alarm, code: humidity }
    reading:
      - { name: Temperature, like: "${temperatureUnit:degrees|celsius}", value: $s31Int,
          scale: 0.001 }
      - { name: Humidity, like: humidity, value: $s32Int, scale: 0.001 }

  - get: [s41Int.0, s4description.0, s41Al.0, s42Al.0, s42Int.0]
    with: temperatureUnit.0
    resource: sensor/4
    label: $s4description
    list: whole
    unless: { s41Int: "null" }
    raise:
      - { state: $s41Al, fault: alarm, code: temperature }
      - { state: $s42Al, fault: alarm, code: humidity }
    reading:
      - { name: Temperature, like: "${temperatureUnit:degrees|celsius}", value: $s41Int,
          scale: 0.001 }
      - { name: Humidity, like: humidity, value: $s42Int, scale: 0.001 }

  - get: [s51Int.0, s5description.0, s51Al.0, s52Al.0, s52Int.0]
    with: temperatureUnit.0
    resource: sensor/5
    label: $s5description
    list: whole
    unless: { s51Int: "null" }
    raise:
      - { state: $s51Al, fault: alarm, code: temperature }
      - { state: $s52Al, fault: alarm, code: humidity }
    reading:
      - { name: Temperature, like: "${temperatureUnit:degrees|celsius}", value: $s51Int,
          scale: 0.001 }
      - { name: Humidity, like: humidity, value: $s52Int, scale: 0.001 }

  - get: [s61Int.0, s6description.0, s61Al.0, s62Al.0, s62Int.0]
    with: temperatureUnit.0
    resource: sensor/6
    label: $s6description
    list: whole
    unless: { s61Int: "null" }
    raise:
      - { state: $s61Al, fault: alarm, code: temperature }
      - { state: $s62Al, fault: alarm, code: humidity }
    reading:
      - { name: Temperature, like: "${temperatureUnit:degrees|celsius}", value: $s61Int,
          scale: 0.001 }
      - { name: Humidity, like: humidity, value: $s62Int, scale: 0.001 }

  - get: [s71Int.0, s7description.0, s71Al.0, s72Al.0, s72Int.0]
    with: temperatureUnit.0
    resource: sensor/7
    label: $s7description
    list: whole
    unless: { s71Int: "null" }
    raise:
      - { state: $s71Al, fault: alarm, code: temperature }
      - { state: $s72Al, fault: alarm, code: humidity }
    reading:
      - { name: Temperature, like: "${temperatureUnit:degrees|celsius}", value: $s71Int,
          scale: 0.001 }
      - { name: Humidity, like: humidity, value: $s72Int, scale: 0.001 }

  - get: [s81Int.0, s8description.0, s81Al.0, s82Al.0, s82Int.0]
    with: temperatureUnit.0
    resource: sensor/8
    label: $s8description
    list: whole
    unless: { s81Int: "null" }
    raise:
      - { state: $s81Al, fault: alarm, code: temperature }
      - { state: $s82Al, fault: alarm, code: humidity }
    reading:
      - { name: Temperature, like: "${temperatureUnit:degrees|celsius}", value: $s81Int,
          scale: 0.001 }
      - { name: Humidity, like: humidity, value: $s82Int, scale: 0.001 }

  # An input with nothing on it reads a few millivolts, and is in alarm by the factory's limits.
  - get: [volt1Al.0, voltage1Int.0, voltage1description.0]
    resource: analog/1
    label: $voltage1description
    list: whole
    once: { volt1Al: normal }
    raise:
      - { state: $volt1Al, fault: alarm, code: dc-voltage }

  - get: [volt1Al.0, voltage1Int.0, voltage1description.0]
    resource: analog/1
    label: $voltage1description
    list: whole
    match: { voltage1Int: '\d{3}' }
    raise:
      - { state: $volt1Al, fault: alarm, code: dc-voltage }

  - get: [volt2Al.0, voltage2Int.0, voltage2description.0]
    resource: analog/2
    label: $voltage2description
    list: whole
    once: { volt2Al: normal }
    raise:
      - { state: $volt2Al, fault: alarm, code: dc-voltage }

  - get: [volt2Al.0, voltage2Int.0, voltage2description.0]
    resource: analog/2
    label: $voltage2description
    list: whole
    match: { voltage2Int: '\d{3}' }
    raise:
      - { state: $volt2Al, fault: alarm, code: dc-voltage }

  - get: [volt3Al.0, voltage3Int.0, voltage3description.0]
    resource: analog/3
    label: $voltage3description
    list: whole
    once: { volt3Al: normal }
    raise:
      - { state: $volt3Al, fault: alarm, code: dc-voltage }

  - get: [volt3Al.0, voltage3Int.0, voltage3description.0]
    resource: analog/3
    label: $voltage3description
    list: whole
    match: { voltage3Int: '\d{3}' }
    raise:
      - { state: $volt3Al, fault: alarm, code: dc-voltage }

  - get: [volt4Al.0, voltage4Int.0, voltage4description.0]
    resource: analog/4
    label: $voltage4description
    list: whole
    once: { volt4Al: normal }
    raise:
      - { state: $volt4Al, fault: alarm, code: dc-voltage }

  - get: [volt4Al.0, voltage4Int.0, voltage4description.0]
    resource: analog/4
    label: $voltage4description
    list: whole
    match: { voltage4Int: '\d{3}' }
    raise:
      - { state: $volt4Al, fault: alarm, code: dc-voltage }

examples:
  - input: |
      volt1Al.0=alarm voltage1Int.0=40100 voltage1description.0="Analog Input 1"
      snmp-trap-notification volt1Al.0=normal voltage1Int.0=51534
    expect:
      - { kind: raise, type: dc-voltage, severity: major, text: "Analog Input 1: The DC voltage is out of range" }
      - { id: Analog input 1, value: 40.1 }
      - { id: Analog input 1, value: 51.534 }
      - { kind: clear, type: dc-voltage }
