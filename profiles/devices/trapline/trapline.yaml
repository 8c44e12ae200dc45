# At the other gateway, add this one as a manager with delivery: acknowledged and the generic
# profile. Its ackCommunity is this source's community.
description: Another Trapline gateway, by its numbered and confirmed traps
protocol: snmp
number: 10
poll: 60s

variables:
  root: 1.3.6.1.4.1.32473.1 # its snmp.root

objects:
  raised: $root.0.1
  changed: $root.0.2
  cleared: $root.0.3
  event: $root.0.4
  heartbeat: $root.0.5
  listRebuilt: $root.0.6
  storageFailed: $root.0.8
  trapNum: $root.1.5.1
  managerIndex: $root.1.5.2
  epoch: $root.1.5.3
  ackedThrough: $root.1.5.4
  siteName: $root.1.5.5
  alarmId: $root.1.5.6
  resource: $root.1.5.7
  type: $root.1.5.8
  severity: $root.1.5.9
  eventType: $root.1.5.10
  probableCause: $root.1.5.11
  time: $root.1.5.12
  text: $root.1.5.13
  lastTrapNum: $root.1.5.17
  managerEntry: $root.1.2.1
  reportedEntry: $root.1.7.1

# Set the variable "site" where several gateways send from one address.
accept: { siteName: $site }

sequence:
  number: trapNum
  epoch: epoch
  confirmed: ackedThrough
  announced: lastTrapNum
  last: managerEntry.4.$manager
  confirm: managerEntry.6.$managerIndex
  confirmEpoch: managerEntry.9.$managerIndex
  batch: 32
  activate: { object: managerEntry.3.$manager, value: 1 }

maps:
  severity: { 1: cleared, 2: indeterminate, 3: critical, 4: major, 5: minor, 6: warning }

catalogue:
  site-storage-failed:
    { trap: 1, severity: critical, listed: false, eventType: processingErrorAlarm,
      probableCause: storageCapacityProblem, text: The other gateway cannot store alarms,
      repairAdvice: Free or replace its disk. }

# Two of its sources may name the same resource, so its alarm id is the qualifier here.
messages:
  - trap: any
    has: managerIndex
    remember: { manager: $managerIndex }
    continue: true

  - trap: raised
    raise: &alarm
      resource: $resource
      type: $type
      qualifier: $alarmId
      severity: "${severity:severity}"
      text: $text
      eventType: $eventType
      probableCause: $probableCause
      time: $time
  - trap: changed
    raise: *alarm
  - trap: cleared
    clear: *alarm
  - trap: event
    event: { <<: *alarm, qualifier: "" }
  - trap: listRebuilt
    refresh: true
  - trap: storageFailed
    raise: { code: site-storage-failed }
  - trap: heartbeat
    clear: { code: site-storage-failed }

  # The alarms as reported to this manager.
  - walk:
      - reportedEntry.2.$manager
      - reportedEntry.3.$manager
      - reportedEntry.4.$manager
      - reportedEntry.5.$manager
      - reportedEntry.8.$manager
      - reportedEntry.9.$manager
    list: whole
    raise:
      { resource: $1, type: $2, qualifier: $index, severity: "${3:severity}", text: $4,
        eventType: $5, probableCause: $6 }

examples:
  - input: |
      raised managerIndex.0=1 alarmId.0=7 resource.0=RADIO-1-2 type.0=LOS severity.0=4 probableCause.0=8 text.0="Loss of signal"
      cleared managerIndex.0=1 alarmId.0=7 resource.0=RADIO-1-2 type.0=LOS severity.0=1
    expect:
      - { kind: raise, resource: RADIO-1-2, type: LOS, severity: major, probableCause: lossOfSignal }
      - { kind: clear, resource: RADIO-1-2, type: LOS, qualifier: 7 }
