description: Cellular modems (3GPP TS 27.007) - registration, signal and SIM
checked: The replies in ModemManager's tests, and a simulated modem
protocol: at
number: 3
poll: 10s

# A modem answers ERROR to what it lacks, which costs nothing.
send:
  connect: [AT+CMEE=1, AT+CREG=2, AT+CGREG=2, AT+CEREG=2, AT+C5GREG=2]
  poll: [AT+CPIN?, AT+CSQ, AT+CESQ, AT+CREG?, AT+CGREG?, AT+CEREG?, AT+C5GREG?]

maps:
  registration:
    0: not registered
    1: home
    2: searching
    3: denied
    4: unknown
    5: roaming
    6: home for SMS only
    7: roaming for SMS only
    8: emergency only
    9: home
    10: roaming
    11: restricted local services only
  sim:
    SIM PIN: is locked and wants its PIN
    SIM PUK: is blocked and wants its PUK
    not inserted: is not inserted
    SIM removed: is not inserted

catalogue:
  registration:
    trap: 1
    severity: major
    eventType: communicationsAlarm
    probableCause: connectionEstablishmentError
    text: The modem is not registered with a network
    repairAdvice: Check the antenna, the coverage and the subscription.
  signal:
    trap: 2
    eventType: communicationsAlarm
    probableCause: degradedSignal
    text: Weak signal
    repairAdvice: Check the antenna, its cable and its direction.
  sim:
    trap: 3
    severity: major
    eventType: equipmentAlarm
    probableCause: replaceableUnitProblem
    text: The SIM is missing, locked or faulty
    repairAdvice: Reseat or replace the SIM, or turn its PIN off.

# Each step of the standard's scales is given by its lower edge. 5G's levels come in LTE's steps.
readings:
  rssi:
    unit: dBm
    scale: 2
    offset: -113
    max: 31 # 99 is unknown, and TD-SCDMA modems have another scale from 100
    tidemarks: true
    alarm: signal
    limits:
      - { severity: minor, low: -101, hysteresis: 4, samples: 2 }
      - { severity: major, low: -109, hysteresis: 4, samples: 2 }
  rsrp:
    unit: dBm
    offset: -141
    max: 110
    tidemarks: true
    alarm: signal
    limits:
      - { severity: minor, low: -115, hysteresis: 3, samples: 2 }
      - { severity: major, low: -124, hysteresis: 3, samples: 2 }
  rsrq: { unit: dB, scale: 0.5, offset: -20, max: 80, precision: 1 }

messages:
  # One verdict over +CREG, +CGREG, +CEREG and +C5GREG: any one of them is enough,
  # unless the network denies data.
  - where: { response: registration, registered: true }
    clear: { code: registration }
    reading: { name: registration, value: "${status:registration}" }
  - where: { response: registration, callsOnly: true }
    raise: { code: registration, text: "The network denies mobile data, although it allows calls" }
    reading: { name: registration, value: data denied, severity: major }
  - where: { response: registration }
    raise: { code: registration, text: "No network service: ${status:registration}" }
    reading: { name: registration, value: "${status:registration}", severity: major }
  - where: { failed: registration }
    reading: { name: registration, value: "" }

  - where: { response: CSQ }
    reading: { name: rssi, value: $1 }
  # A level that the present kind of radio lacks would otherwise keep its alarm for ever.
  - where: { response: CESQ, radio: [2G, 3G] }
    clear: { code: signal, qualifier: rsrp }
    continue: true
  - where: { response: CESQ, radio: [4G, 5G], csq: "99" }
    clear: { code: signal, qualifier: rssi }
    continue: true
  - where: { response: CESQ }
    reading: [{ name: rsrq, value: $rsrq }, { name: rsrp, value: $rsrp }]
  - where: { failed: AT+CSQ }
    reading: { name: rssi, value: "" }
  - where: { failed: AT+CESQ }
    reading: [{ name: rsrq, value: "" }, { name: rsrp, value: "" }]

  # PIN2 and PUK2 guard the phone book, and stop no call.
  - where: { response: CPIN, 1: [READY, SIM PIN2, SIM PUK2] }
    clear: { code: sim }
  - where: { response: CPIN }
    raise: { code: sim, text: "The SIM ${1:sim|is not ready}" }
  - where: { response: CME ERROR, 1: [10, SIM not inserted] }
    raise: { code: sim, text: The SIM is not inserted }
  - where: { response: CME ERROR, 1: [11, SIM PIN required] }
    raise: { code: sim, text: The SIM is locked and wants its PIN }
  - where: { response: CME ERROR, 1: [12, SIM PUK required] }
    raise: { code: sim, text: The SIM is blocked and wants its PUK }
  - where: { response: CME ERROR, 1: [13, 15, SIM failure, SIM wrong] }
    raise: { code: sim, text: The SIM has failed }
  # Error 14, SIM busy, passes within seconds and says nothing either way.

  - where: { line: [RING, RDY, SMS READY, SMS DONE, PB DONE, CALL READY] }
    ignore: true

examples:
  - input: "+CREG: 2,5"
    expect: [{ kind: clear, type: registration }, { id: registration, states: roaming }]
  - input: "+CREG: 3"
    expect: [{ kind: raise, type: registration, severity: major }, { states: denied, status: critical }]
  - input: "+CREG: 2,,"
    expect: [{ kind: raise, type: registration }, { states: searching }]
  - input: '+CREG:002,001,"00a1","beef"'
    expect: [{ kind: clear, type: registration }, { states: home }]
  - input: "+CEREG: 2, 2, 00A1, 00000200, 7"
    expect: [{ kind: raise, type: registration }, { states: searching }]
  - input: "+CEREG: 1, 2B00, 30 ,51C407 ,7"
    expect: [{ kind: clear, type: registration }, { states: home }]
  - input: |
      +CEREG: 2,1
      +CREG: 2,0
    expect: [{ kind: clear }, { states: home }, { kind: clear }, { states: home }]
  - input: |
      +CSQ: 20,99
      +CSQ: 99,99
      +CSQ: 150,99
    expect: [{ id: rssi, value: -73, unit: dBm }, { value: null, status: unknown }, { value: null }]
  - input: |
      +CSQ: 1,99
      +CSQ: 1,99
    expect: [{ value: -111 }, { value: -111 }, { kind: raise, type: signal, severity: major }]
  - input: "+CESQ: 99,99,255,255,18,50"
    expect: [{ id: rsrq, value: -11, unit: dB }, { id: rsrp, value: -91, unit: dBm }]
  - input: |
      +CPIN: "SIM PIN"
      +CME ERROR: 11
      +CPIN: READY
    expect:
      - { kind: raise, type: sim, text: The SIM is locked and wants its PIN }
      - { kind: raise, type: sim, text: The SIM is locked and wants its PIN }
      - { kind: clear, type: sim }
  - input: |
      +CME ERROR: 10
      +CME ERROR: SIM not inserted
      +CME ERROR: 14
    expect:
      - { kind: raise, type: sim, text: The SIM is not inserted }
      - { kind: raise, type: sim, text: The SIM is not inserted }
  - input: "+CME ERROR: 30"
    expect: [{ kind: raise, type: registration }, { states: not registered }]
