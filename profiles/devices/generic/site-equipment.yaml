# Every SNMP profile of the library extends this one. A type therefore has one meaning, and one
# notification number, on every make.
description: The alarm types and kinds of reading that the SNMP profiles share
checked: Through the profiles that extend it
protocol: snmp
number: 20
optional: true

catalogue:
  mains:
    { trap: 1, severity: major, eventType: environmentalAlarm,
      probableCause: commercialPowerFailure, subsystem: power,
      text: The mains supply has failed or is out of range,
      repairAdvice: "Ask the power company about an outage, and watch the battery's time left. If there is none, check the site's breakers." }
  battery:
    { trap: 2, severity: major, eventType: equipmentAlarm, probableCause: batteryFailure,
      subsystem: power, text: Battery fault,
      repairAdvice: "Check the battery's voltage, connections and age, and test it." }
  rectifier:
    { trap: 3, severity: major, eventType: equipmentAlarm, probableCause: rectifierFailure,
      subsystem: power, text: Rectifier fault,
      repairAdvice: Check the rectifier's AC feed and seat it again; replace it if the fault stays. }
  dc-voltage:
    { trap: 4, severity: major, eventType: equipmentAlarm, probableCause: powerProblem,
      subsystem: voltage, text: The DC voltage is out of range,
      repairAdvice: "Check the rectifiers, the load and the float voltage." }
  fuse:
    { trap: 5, severity: major, eventType: equipmentAlarm, probableCause: fuseFailure,
      subsystem: power, text: A fuse has blown or a breaker is open,
      repairAdvice: Find the cause before you replace the fuse or close the breaker. }
  disconnect:
    { trap: 6, severity: critical, eventType: equipmentAlarm, probableCause: powerProblem,
      subsystem: power, text: A low-voltage disconnect is open,
      repairAdvice: Restore the supply. The contactor closes when the voltage returns. }
  overload:
    { trap: 7, severity: major, eventType: equipmentAlarm,
      probableCause: resourceAtOrNearingCapacity, subsystem: power, text: The load is too high,
      repairAdvice: Shed load or add capacity. }
  output:
    { trap: 8, severity: critical, eventType: equipmentAlarm, probableCause: powerProblem,
      subsystem: power, text: The output is off or out of range,
      repairAdvice: Check the load and the unit's own log. }
  inverter:
    { trap: 9, severity: major, eventType: equipmentAlarm, probableCause: powerSupplyFailure,
      subsystem: power, text: Inverter fault,
      repairAdvice: Check the module's inputs; replace it if the fault stays. }
  bypass:
    { trap: 10, severity: major, eventType: equipmentAlarm, probableCause: powerProblem,
      subsystem: power, text: The load is on bypass and has no battery behind it,
      repairAdvice: "Find out why, and return the unit to normal operation." }
  converter:
    { trap: 11, severity: major, eventType: equipmentAlarm, probableCause: powerSupplyFailure,
      subsystem: power, text: Converter or charger fault,
      repairAdvice: Check the module's input; replace it if the fault stays. }
  generator:
    { trap: 12, severity: major, eventType: equipmentAlarm, probableCause: generatorFailure,
      subsystem: power, text: Generator fault,
      repairAdvice: "Check the generator's panel, fuel, oil and starter battery." }
  fuel:
    { trap: 13, severity: major, eventType: environmentalAlarm, probableCause: lowFuel,
      text: The fuel is low, repairAdvice: Order fuel. }
  power-supply:
    { trap: 14, severity: major, eventType: equipmentAlarm, probableCause: powerSupplyFailure,
      subsystem: power, text: Power supply fault,
      repairAdvice: Check the unit's power feed and cabling. }
  temperature:
    { trap: 15, severity: major, eventType: environmentalAlarm,
      probableCause: temperatureUnacceptable, subsystem: temperature,
      text: The temperature is out of range,
      repairAdvice: "Check the cooling, the air filters and the sensor." }
  humidity:
    { trap: 16, severity: minor, eventType: environmentalAlarm, probableCause: humidityUnacceptable,
      text: The humidity is out of range, repairAdvice: Check the seals and the air conditioning. }
  fan:
    { trap: 17, severity: major, eventType: equipmentAlarm, probableCause: coolingFanFailure,
      subsystem: cooling, text: A fan has failed, repairAdvice: Clean or replace the fan. }
  door:
    { trap: 18, severity: minor, eventType: environmentalAlarm, probableCause: enclosureDoorOpen,
      subsystem: intrusion, text: A door is open, repairAdvice: Check whether a visit is booked. }
  smoke:
    { trap: 19, severity: critical, eventType: environmentalAlarm, probableCause: smoke,
      text: Smoke or fire, repairAdvice: Follow the site's fire procedure. }
  water:
    { trap: 20, severity: major, eventType: environmentalAlarm, probableCause: flood,
      text: Water has been detected, repairAdvice: Find the leak. }
  contact:
    { trap: 21, severity: major, eventType: environmentalAlarm, probableCause: externalPointFailure,
      text: An alarm input is active, repairAdvice: Check what is wired to that input. }
  sensor:
    { trap: 22, severity: minor, eventType: equipmentAlarm, probableCause: inputDeviceError,
      text: A sensor has failed or is out of range, repairAdvice: Check the sensor and its cable. }
  los:
    { trap: 23, severity: critical, eventType: communicationsAlarm, probableCause: lossOfSignal,
      text: Loss of signal,
      repairAdvice: "Check the far end, the cables and the antennas' alignment. Heavy rain can also cause it." }
  rx-level:
    { trap: 24, severity: major, eventType: communicationsAlarm, probableCause: degradedSignal,
      text: The received signal is weak,
      repairAdvice: "Check the weather, the antennas' alignment and the far end's transmit power." }
  errors:
    { trap: 25, severity: major, eventType: communicationsAlarm, probableCause: excessiveBER,
      text: Too many errors on the link,
      repairAdvice: "Check the received level, and look for interference." }
  transmitter:
    { trap: 26, severity: major, eventType: equipmentAlarm, probableCause: transmitterFailure,
      text: Transmitter fault,
      repairAdvice: Check that it is not muted; replace the radio unit if the fault stays. }
  radio:
    { trap: 27, severity: major, eventType: equipmentAlarm, probableCause: transceiverFailure,
      text: Radio unit fault,
      repairAdvice: Check the cable to the radio unit; replace the unit if the fault stays. }
  antenna:
    { trap: 28, severity: major, eventType: equipmentAlarm, probableCause: antennaFailure,
      text: Antenna or feeder fault,
      repairAdvice: "Check the antenna, the feeder and their connectors for damage and water." }
  remote:
    { trap: 29, severity: minor, eventType: communicationsAlarm,
      probableCause: remoteAlarmInterface, text: The far end reports a fault,
      repairAdvice: Look at the far end's alarms. }
  protection:
    { trap: 30, severity: minor, eventType: equipmentAlarm, probableCause: lossOfRedundancy,
      text: Redundancy is lost,
      repairAdvice: Repair the standby side before the working one fails. }
  synchronisation:
    { trap: 31, severity: minor, eventType: communicationsAlarm,
      probableCause: lossOfSynchronisation, text: The timing reference is lost,
      repairAdvice: Check the clock source or the GPS antenna. }
  link-down:
    { trap: 32, severity: major, eventType: communicationsAlarm, probableCause: lossOfSignal,
      text: The link is down, repairAdvice: Check the cable and the equipment at its other end. }
  communication:
    { trap: 33, severity: major, eventType: equipmentAlarm,
      probableCause: communicationsSubsystemFailure,
      text: The controller has lost contact with a unit,
      repairAdvice: Check the unit's power and its bus cable. }
  configuration:
    { trap: 34, severity: minor, eventType: processingErrorAlarm,
      probableCause: configurationOrCustomisationError,
      text: "The configuration, software or licence does not fit",
      repairAdvice: "Compare the settings with the plan, and with the far end." }
  maintenance:
    { trap: 35, severity: warning, eventType: equipmentAlarm, probableCause: other,
      text: A test or a manual operation is in force, repairAdvice: End it when the work is done. }
  summary:
    { trap: 36, severity: minor, eventType: equipmentAlarm, probableCause: equipmentMalfunction,
      text: The device reports an alarm, repairAdvice: Look at the device's own alarm list. }
  equipment:
    { trap: 37, severity: major, eventType: equipmentAlarm, probableCause: equipmentMalfunction,
      text: Equipment fault }

  on-battery: { like: mains, probableCause: batteryDischarging, text: Running on battery }
  discharging: { like: battery, probableCause: batteryDischarging, text: The battery is discharging }
  battery-low:
    { like: battery, severity: critical, probableCause: lowBatteryThreshold,
      text: The battery is low, repairAdvice: Restore the mains or start a generator. }
  battery-worn: { like: battery, text: The battery needs replacing, repairAdvice: Replace it. }
  charger: { like: battery, probableCause: batteryChargingFailure, text: The charger has failed }
  high-voltage: { like: dc-voltage, probableCause: rectifierHighVoltage, text: The DC voltage is high }
  low-voltage: { like: dc-voltage, probableCause: rectifierLowVoltage, text: The DC voltage is low }
  too-hot: { like: temperature, probableCause: highTemperature, text: The temperature is high }
  too-cold: { like: temperature, probableCause: lowTemperature, text: The temperature is low }
  lof: { like: los, probableCause: lossOfFrame, text: The modem has lost lock }
  ais: { like: remote, probableCause: aIS, text: A fault upstream (AIS) }
  missing: { like: equipment, probableCause: replaceableUnitMissing, text: A unit is missing }

# For devices that describe their alarms in words. The first code with a phrase that fits is taken.
phrases:
  kind:
    summary: [synthesis, summary]
    sensor: [sensor fail, sensor fault, sensor missing, sensor error, probe fail, probe missing]
    fan: [fan, fans]
    smoke: [smoke, fire]
    water: [water, flood, leak]
    door: [door, intrusion]
    humidity: [humid]
    too-hot: [high temperature, high temp, over temp, overtemp, overheat]
    too-cold: [low temp, under temp]
    temperature: [temperature, temp alarm, thermal]
    fuse: [fuse, breaker, mcb, cb trip]
    disconnect: [lvd, lvbd, lvld, blvd, llvd, contactor, load disconnect, battery disconnect,
                 disconnect active, disconnect open]
    fuel: [fuel]
    generator: [generator, genset, diesel]
    mains: [mains, utility, grid, phase fail, phase loss, ac fail, ac fault, ac volt, ac input,
            ac overvolt, ac undervolt, ac source, ac loss]
    communication: [comm fail, comm lost, comm loss, comm error, comm fault, comm alarm, no response,
                    not respond]
    rectifier: [rectifier, rect, psu fault]
    inverter: [inverter]
    converter: [converter, solar, dcdc, mppt]
    maintenance: [loopback, manual, maintenance, test progress, test running, test active]
    discharging: [batt discharg]
    battery-low: [batt low]
    battery: [batt, midpoint, symmetry]
    high-voltage: [high volt, over volt, overvolt]
    low-voltage: [low volt, under volt, undervolt]
    overload: [overload, over load, high load, over current, overcurrent, current limit]
    bypass: [bypass]
    power-supply: [power supply, power fail, psu]
    remote: [remote, far end, rdi, rfi, rai, peer]
    ais: [ais]
    rx-level: [rx power, rx level, rx low, rsl, rssi, receive level, receive power, fade, snr]
    los: [los, loss signal, lost signal, carrier loss, carrier lost]
    lof: [lof, loss frame, demod, modem lock, modem unlock]
    errors: [ber, error rate, errored, degrad]
    antenna: [vswr, antenna, reverse power]
    transmitter: [tx power, tx mute, tx fail, transmit]
    link-down: [link down]
    configuration: [config, mismatch, licen, invalid, software, activation key]
    protection: [protect, redundan, standby]
    synchronisation: [sync, clock, holdover, free run, gps, ptp]
    radio: [radio, odu, rfu, rau, vco, xpic]
    contact: [external, digital input, dry contact, user input]
    missing: [missing, removed, absent]

readings:
  voltage: { type: voltage, unit: Volts, subsystem: voltage }
  current: { type: current, unit: Amps, subsystem: power }
  power: { type: power, unit: Watts, subsystem: power }
  apparent-power: { type: power, unit: VA, subsystem: power }
  frequency: { type: frequency, unit: Hz }
  radio-frequency: { type: frequency, unit: MHz }
  celsius: { type: temperature, unit: degrees C, subsystem: temperature }
  fahrenheit:
    { type: temperature, unit: degrees C, subsystem: temperature, precision: 1,
      scale: 0.5555555555555556, offset: -17.77777777777778 }
  humidity: { type: humidity, unit: percent }
  charge: { type: charge, unit: percent, subsystem: power }
  capacity: { type: capacity, unit: Ah, subsystem: power }
  load: { type: load, unit: percent, subsystem: power }
  percent: { type: level, unit: percent }
  runtime: { type: runtime, unit: minutes, precision: 0, subsystem: power }
  speed: { type: fan, unit: RPM, subsystem: cooling }
  rx-level: { type: rssi, unit: dBm, tidemarks: true }
  tx-level: { type: transmit power, unit: dBm, tidemarks: true }
  quality: { type: snr, unit: dB, tidemarks: true }
  rate: { type: rate, unit: Mbit/s }
  count: { type: count }
  state: { type: state }

objects:
  sysDescr: { oid: 1.3.6.1.2.1.1.1, fixed: true }

messages:
  - get: sysDescr.0
    identity: { model: $sysDescr }

examples:
  - input: 1.3.6.1.4.1.32473.0.7 1.3.6.1.4.1.32473.1.0=3
    expect: [{ reason: unmatched }, { kind: event, type: 1.3.6.1.4.1.32473.0.7 }, { kind: refresh }]
