# A port that has never been up is unused, and raises nothing.
description: Network interfaces of any device (IF-MIB)
checked: The interfaces in the recordings. Faults and traps against the MIB only
extends: site-equipment

objects:
  ifEntry: 1.3.6.1.2.1.2.2.1
  ifIndex: ifEntry.1
  ifDescr: { oid: ifEntry.2, fixed: true }
  ifAdminStatus: { oid: ifEntry.7, labels: { 1: up, 2: down, 3: testing } }
  ifOperStatus:
    { oid: ifEntry.8, labels: { 1: up, 2: down, 3: testing, 4: unknown, 5: dormant, 6: notPresent,
      7: lowerLayerDown } }

messages:
  - trap: linkDown
    has: ifIndex
    where: { ifAdminStatus: down }
    clear: { code: link-down, resource: interface/$ifIndex }

  - trap: linkDown
    with: ifDescr.$ifIndex
    resource: "interface/${ifIndex|unknown}"
    label: "${ifDescr|Interface}"
    raise: { code: link-down, operatorClears: true }

  - trap: linkUp
    resource: "interface/${ifIndex|unknown}"
    clear: { code: link-down }

  - walk: [ifOperStatus, ifAdminStatus, ifDescr]
    resource: interface/$index
    where: { ifAdminStatus: down }
    clear: { code: link-down }

  - walk: [ifOperStatus, ifAdminStatus, ifDescr]
    resource: interface/$index
    label: "${ifDescr|Interface}"
    list: whole
    once: { ifOperStatus: up }
    raise:
      - { state: $ifOperStatus, good: up, fault: [down, lowerLayerDown, notPresent],
          code: link-down, qualifier: "", operatorClears: true }

examples:
  - input: |
      ifOperStatus.2=2 ifAdminStatus.2=1 ifDescr.2=eth1
      linkDown ifIndex.2=2
      ifOperStatus.2=1 ifAdminStatus.2=1
    expect: [{ reason: unmatched }, { kind: raise, resource: interface/2,
             text: "eth1: The link is down" }, { kind: clear, resource: interface/2 }]
