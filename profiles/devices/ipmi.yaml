# What the states of IPMI sensors mean. To change a severity for one server, give its source
#
#   severities: { power-supply: { input-lost: critical }, generic: { non-critical: none } }
#
# Redfish sources follow it too. The build puts it into the program, so editing an installed copy
# changes nothing.
name: ipmi
protocol: ipmi
description: Servers, through their BMCs
number: 1

# Faults. A state is looked up under its sensor's type, then under `generic`.
# One that is in no section is not understood: its sensor is `unknown`, and clears nothing.
alarms:
  # The first three are thresholds; `missing` is a part that was there and is gone.
  generic:
    non-critical: warning
    critical: major
    non-recoverable: critical
    missing: major
    predictive-failure-asserted: warning
    limit-exceeded: major
    performance-lags: warning
    to-non-critical-from-ok: warning
    to-non-critical-from-more-severe: warning
    to-critical-from-less-severe: major
    to-critical-from-non-recoverable: major
    to-non-recoverable-from-less-severe: critical
    to-non-recoverable: critical
    to-degraded: minor
    install-error: major
    redundancy-lost: major
    redundancy-degraded: warning
    sufficient-from-redundant: major
    sufficient-from-insufficient: major
    insufficient-resources: critical
    degraded-from-redundant: warning
    degraded-from-non-redundant: warning
  # The standard gives "state asserted" no meaning. Where it is listed, makers use it for a fault.
  temperature:
    state-asserted: warning
  voltage:
    state-asserted: warning
  fan:
    state-asserted: warning
    to-power-off: warning
    to-off-line: warning
  cooling-device:
    to-power-off: warning
    to-off-line: warning
  module-or-board:
    state-asserted: major
  boot-error:
    state-asserted: major
  os-stop:
    state-asserted: major
  entity-presence:
    disabled: minor
  physical-security:
    chassis: major
    drive-bay: major
    io-card-area: major
    processor-area: major
    lan-leash-lost: warning
    unauthorized-dock: major
    fan-area: major
    state-asserted: major
  processor:
    ierr: critical
    thermal-trip: critical
    bist-failure: major
    post-hang: major
    startup-failure: major
    configuration-error: major
    uncorrectable-error: critical
    disabled: major
    throttled: warning
    machine-check: critical
    device-disabled: major
    state-asserted: major
  power-supply:
    failure: major
    predictive-failure: warning
    input-lost: major
    input-lost-or-out-of-range: major
    input-out-of-range: minor
    configuration-error: major
    state-asserted: warning
    to-off-line: warning
  power-unit:
    overload-power-down: major
    interlock-power-down: major
    input-lost: major
    control-failure: major
    failure: major
    predictive-failure: warning
  memory:
    uncorrectable-ecc: critical
    parity: major
    scrub-failed: major
    disabled: major
    logging-limit: warning
    configuration-error: major
    throttled: warning
    overtemperature: critical
    state-asserted: major
  drive-slot:
    fault: major
    predictive-failure: warning
    critical-array: major
    failed-array: critical
    rebuilding: warning
    rebuild-aborted: major
  system-firmware:
    error: major
    hang: major
  event-logging:
    memory-logging-disabled: warning
    all-logging-disabled: major
    full: warning
    almost-full: warning
  system-event:
    hardware-failure: major
  critical-interrupt:
    io-channel-check: major
    pci-perr: major
    pci-serr: major
    uncorrectable-error: major
    fatal-nmi: critical
    fatal-error: critical
    bus-degraded: warning
    state-asserted: major
  chip-set:
    control-failure: major
    thermal-trip: critical
  cable:
    configuration-error: major
  slot-or-connector:
    fault: major
  lan:
    heartbeat-lost: warning
  management-subsystem:
    sensor-access-degraded: warning
    controller-access-degraded: warning
    off-line: minor
    unavailable: minor
    sensor-failure: minor
    fru-failure: major
  battery:
    low: warning
    failed: major
  version-change:
    hardware-incompatible: major
    firmware-incompatible: major
    hardware-unsupported: major
    firmware-unsupported: major
  fru-state:
    inactive: warning
    communication-lost: major

# Things that happen and are then over. Their records are events of this severity; a record
# whose state is in neither section is an event of severity `indeterminate`.
events:
  platform-security:
    secure-mode: warning
    user-password: warning
    setup-password: warning
    network-boot-password: warning
    other-password: warning
    out-of-band-password: warning
  processor:
    correctable-machine-check: warning
  memory:
    correctable-ecc: warning
  event-logging:
    type-logging-disabled: warning
    machine-check-logging-disabled: warning
  watchdog-1:
    bios-reset: major
    os-reset: major
    os-shut-down: major
    os-power-down: major
    os-power-cycle: major
    os-nmi: major
    os-expired: warning
    os-pre-timeout: warning
  watchdog-2:
    expired: warning
    hard-reset: major
    power-down: major
    power-cycle: major
    interrupt: warning
  critical-interrupt:
    front-panel-nmi: warning
    bus-timeout: major
    software-nmi: warning
    eisa-timeout: major
    correctable-error: warning
  boot-error:
    no-media: major
    non-bootable-diskette: warning
    no-pxe-server: warning
    invalid-boot-sector: major
    selection-timeout: warning
  os-boot:
    installation-aborted: warning
    installation-failed: major
  os-stop:
    load-stop: critical
    run-time-stop: critical
    agent-not-responding: warning
  session-audit:
    bad-login: warning
    user-disabled: warning

# Events that are faults for as long as a reading shows them: the server is not running.
lasting:
  boot-error: [no-media, invalid-boot-sector]
  os-stop: [load-stop, run-time-stop]

# States that are no fault. A part that is absent is a fault only if it was there: see `missing`.
#
# Left out on purpose, since makers use them both for faults and for what is unused: "state asserted"
# where no name explains it, off line for other kinds, a disabled device or slot, an open interlock, and what the
# standard calls reserved or unknown.
normal:
  generic: [usage-idle, usage-active, usage-busy, state-deasserted, predictive-failure-deasserted,
    limit-not-exceeded, performance-met, to-ok, monitor, informational, device-absent, device-present,
    device-enabled, to-running, to-in-test, to-power-off, to-on-line, to-off-duty, to-power-save,
    fully-redundant, d0, d1, d2, d3]
  current: [device-disabled] # A power meter that is switched off.
  processor: [present, terminator-present]
  power-supply: [present, inactive]
  power-unit: [power-off, power-cycle]
  memory: [present, spare]
  drive-slot: [present, hot-spare, consistency-check]
  system-firmware: [progress]
  event-logging: [cleared]
  system-event: [reconfigured, oem-boot, auxiliary-log, pef-action, clock-sync]
  button: [power, sleep, reset, latch-open, service-request, state-asserted]
  cable: [connected]
  system-boot: [power-up, hard-reset, warm-reset, pxe, diagnostic, os-hard-reset, os-warm-reset, restart]
  os-boot: [a-completed, c-completed, pxe-completed, diagnostic-completed, cd-rom-completed,
    rom-completed, completed, installation-started, installation-completed]
  os-stop: [graceful-stop, graceful-shutdown, pef-shutdown]
  slot-or-connector: [identify, installed, ready-for-installation, ready-for-removal, power-off,
    removal-request, spare]
  acpi-power-state: [s0, s1, s2, s3, s4, s5, s4-s5, g3, sleeping, g1, s5-override, legacy-on, legacy-off]
  platform-alert: [page, lan-alert, pet, oem-trap]
  entity-presence: [present, absent]
  lan: [heartbeat]
  battery: [present]
  session-audit: [activated, deactivated]
  version-change: [hardware, firmware, hardware-changed, firmware-changed]
  fru-state: [not-installed, activation-requested, activating, active, deactivation-requested, deactivating]

# The count of one module's correctable ECC errors at which its alarm takes each severity.
ecc:
  warning: 2
  major: 10
  critical: 20

# `trap` is the n of the notification R.2.1.0.n. A number is never changed or used again.
types:
  temperature:
    trap: 1
    description: A temperature is out of range
    eventType: environmentalAlarm
    probableCause: temperatureUnacceptable
    repairAdvice: Check the room's cooling, the air filters and the fans
  fan:
    trap: 2
    description: A fan is too slow or has failed
    eventType: equipmentAlarm
    probableCause: coolingFanFailure
    repairAdvice: Clear any obstruction, or replace the fan
  voltage:
    trap: 3
    description: A voltage is out of range
    eventType: equipmentAlarm
    probableCause: powerProblem
    repairAdvice: Check the supplies, then the board that the sensor names
  current:
    trap: 4
    description: A current or the power drawn is out of range
    eventType: equipmentAlarm
    probableCause: powerProblem
    repairAdvice: Reduce the load, or check the supplies
  threshold:
    trap: 5
    description: Another reading has crossed a threshold
    eventType: equipmentAlarm
    probableCause: thresholdCrossed
  intrusion:
    trap: 6
    description: The chassis is open
    eventType: physicalViolation
    probableCause: intrusionDetection
    repairAdvice: Close the chassis, and find out who opened it
  redundancy:
    trap: 7
    description: Redundancy is degraded or lost
    eventType: equipmentAlarm
    probableCause: lossOfRedundancy
    repairAdvice: Restore the supply, fan or module that has an alarm of its own
  power-supply:
    trap: 8
    description: A power supply has failed or lost its input
    eventType: equipmentAlarm
    probableCause: powerSupplyFailure
    repairAdvice: Check its cord and feed; if they are good, replace the supply
  power-unit:
    trap: 9
    description: The server's power has failed
    eventType: equipmentAlarm
    probableCause: powerProblem
    repairAdvice: Check the feeds and the supplies
  memory:
    trap: 10
    description: A memory module has a fault
    eventType: equipmentAlarm
    probableCause: replaceableUnitProblem
    repairAdvice: Reseat or replace the module
  memory-ecc:
    trap: 11
    description: Correctable errors are adding up on a memory module
    eventType: equipmentAlarm
    probableCause: excessiveErrorRate
    repairAdvice: Replace the module, then clear this alarm to restart the count
    clears: false
  processor:
    trap: 12
    description: A processor has a fault
    eventType: equipmentAlarm
    probableCause: processorProblem
    repairAdvice: Check its heat sink and seating, or replace it
  drive:
    trap: 13
    description: A drive or its array has a fault
    eventType: equipmentAlarm
    probableCause: diskFailure
    repairAdvice: Check the array, and replace the drive
  battery:
    trap: 14
    description: A battery is low or has failed
    eventType: equipmentAlarm
    probableCause: batteryFailure
    repairAdvice: Replace the battery
  cable:
    trap: 15
    description: A cable is wrongly connected
    eventType: equipmentAlarm
    probableCause: equipmentMalfunction
    repairAdvice: Check the cable and what it joins
  part-missing:
    trap: 16
    description: A part that was present is gone
    eventType: equipmentAlarm
    probableCause: replaceableUnitMissing
    repairAdvice: Reseat or replace it; if it was removed on purpose, clear this alarm
  bus-error:
    trap: 17
    description: A system bus has reported an error
    eventType: equipmentAlarm
    probableCause: inputOutputDeviceError
    repairAdvice: Reseat or replace the card
  firmware:
    trap: 18
    description: System firmware has failed, changed or cannot boot
    eventType: processingErrorAlarm
    probableCause: softwareError
  event-logging:
    trap: 19
    description: The BMC has stopped logging events, or its log was cleared
    eventType: processingErrorAlarm
    probableCause: reducedLoggingCapability
  sel-full:
    trap: 20
    description: The BMC's event log is nearly full, or full
    eventType: processingErrorAlarm
    probableCause: storageCapacityProblem
    repairAdvice: Clear the log, or set selClear for this source
  management-controller:
    trap: 21
    description: A management controller or one of its sensors has failed
    eventType: equipmentAlarm
    probableCause: equipmentMalfunction
    repairAdvice: Reset the BMC
  hardware:
    trap: 22
    description: Another part of the server has a fault
    eventType: equipmentAlarm
    probableCause: equipmentMalfunction
  watchdog:
    trap: 23
    description: A watchdog timer has run out
    eventType: processingErrorAlarm
    probableCause: timeoutExpired
  security:
    trap: 24
    description: A login or a security violation
    eventType: securityServiceOrMechanismViolation
    probableCause: unauthorizedAccessAttempt
  system:
    trap: 25
    description: The server has started, stopped or been changed
    eventType: equipmentAlarm
    probableCause: other
  sel-record:
    trap: 26
    description: An OEM record of the event log, or one of an unknown type
    eventType: other
    probableCause: other
  sel-records-missed:
    trap: 27
    description: Records of the event log may have been missed
    eventType: processingErrorAlarm
    probableCause: informationMissing
  pet-test:
    trap: 28
    description: A BMC has sent a test trap
    eventType: other
    probableCause: other
