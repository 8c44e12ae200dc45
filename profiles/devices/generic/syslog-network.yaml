description: Cisco IOS, IOS XR, NX-OS and Junos switches and routers by syslog - ports, and Cisco's OSPF and BGP neighbours
checked: Published log lines; no real device
extends: syslog
number: 13

catalogue:
  link-down:
    { trap: 1, severity: major, eventType: communicationsAlarm, probableCause: lossOfSignal,
      text: The port is down, repairAdvice: Check the cable and the equipment at its far end. }
  neighbour-down:
    { trap: 2, severity: major, eventType: communicationsAlarm, probableCause: routingFailure,
      text: A routing neighbour is lost, repairAdvice: Check the neighbour and the path to it. }

messages:
  # A port that an operator has shut down is no fault.
  - line: '%LINK-\d-(?:UPDOWN|CHANGED): Interface (?P<port>[^,]+), changed state to (?:up|administratively down)'
    clear: &link { code: link-down, resource: $host/$port }
  - line: '%LINK-\d-UPDOWN: Interface (?P<port>[^,]+), changed state to down'
    raise: *link
  - line: '%PKT_INFRA-LINK-\d-\w+ ?: Interface (?P<port>[^,]+), changed state to (?:Up|Administratively Down)'
    clear: *link
  - line: '%PKT_INFRA-LINK-\d-UPDOWN ?: Interface (?P<port>[^,]+), changed state to Down'
    raise: *link
  - line: '%ETHPORT-\d-IF_(?:UP|DOWN_ADMIN_DOWN): Interface (?P<port>\S+)'
    clear: *link
  - line: '%ETHPORT-\d-IF_DOWN_(?:LINK_FAILURE|ERROR_DISABLED): Interface (?P<port>\S+)'
    raise: *link
  - line: 'ifAdminStatus up\(1\), ifOperStatus (?:down|lowerLayerDown)\(\d\), ifName (?P<port>\S+)'
    raise: *link
  - line: 'ifAdminStatus (?:down\(2\), ifOperStatus \S+|up\(1\), ifOperStatus up\(1\),) ifName (?P<port>\S+)'
    clear: *link

  - line: '%OSPF-\d-ADJCHG: Process \d+, Nbr (?P<peer>\S+) on (?P<port>\S+) from \S+ to FULL'
    clear: &ospf { code: neighbour-down, resource: $host/$port, qualifier: OSPF $peer }
  - line: '%OSPF-\d-ADJCHG: Process \d+, Nbr (?P<peer>\S+) on (?P<port>\S+) from FULL to DOWN'
    raise: { <<: *ospf, text: The OSPF neighbour $peer is lost }
  - line: '%BGP-\d-ADJCHANGE: neighbor (?P<peer>\S+(?: (?:vpn )?vrf \S+)?) Up'
    clear: &bgp { code: neighbour-down, resource: $host, qualifier: BGP $peer }
  - line: '%BGP-\d-ADJCHANGE: neighbor (?P<peer>\S+(?: (?:vpn )?vrf \S+)?) Down'
    raise: { <<: *bgp, text: The BGP neighbour $peer is lost }

examples:
  - input: |
      <189>: 2016 Mar 18 12:34:56 UTC: %ETHPORT-5-IF_DOWN_LINK_FAILURE: Interface Ethernet1/1 is down (Link failure)
      <189>: 2016 Mar 18 12:35:56 UTC: %ETHPORT-5-IF_UP: Interface Ethernet1/1 is up in mode access
      <187>26: r1 RP/0/RSP1/CPU0:Mar 28 15:08:30.941 UTC: ifmgr[402]: %PKT_INFRA-LINK-3-UPDOWN : Interface Bundle-Ether1, changed state to Down
      <187>27: r1 RP/0/RSP1/CPU0:Mar 28 15:09:30.941 UTC: ifmgr[402]: %PKT_INFRA-LINK-3-UPDOWN : Interface Bundle-Ether1, changed state to Up
    expect:
      - { kind: raise, resource: sender/Ethernet1/1, type: link-down }
      - { kind: clear, resource: sender/Ethernet1/1 }
      - { kind: raise, resource: r1/Bundle-Ether1 }
      - { kind: clear, resource: r1/Bundle-Ether1 }
  - input: |
      <187>41: sw1: *Mar  1 00:21:00.551: %LINK-3-UPDOWN: Interface GigabitEthernet0/1, changed state to down
      <189>42: sw1: *Mar  1 00:22:00.102: %LINK-5-CHANGED: Interface GigabitEthernet0/1, changed state to administratively down
    expect:
      - { kind: raise, resource: sw1/GigabitEthernet0/1, type: link-down, severity: major }
      - { kind: clear, resource: sw1/GigabitEthernet0/1, type: link-down }
  - input: |
      <28>Oct 20 09:30:16 sw2 mib2d[1824]: SNMP_TRAP_LINK_DOWN: ifIndex 507, ifAdminStatus up(1), ifOperStatus down(2), ifName ge-0/0/1
      <30>Oct 20 09:31:16 sw2 mib2d[1824]: SNMP_TRAP_LINK_UP: ifIndex 507, ifAdminStatus up(1), ifOperStatus up(1), ifName ge-0/0/1
      <28>Oct 20 09:32:16 sw2 mib2d[1824]: SNMP_TRAP_LINK_DOWN: ifIndex 507, ifAdminStatus down(2), ifOperStatus down(2), ifName ge-0/0/1
    expect: [{ kind: raise, resource: sw2/ge-0/0/1 }, { kind: clear }, { kind: clear }]
  - input: |
      <189>7: *Jun  6 00:44:05.208: %OSPF-5-ADJCHG: Process 10, Nbr 192.0.2.2 on Gi0/0 from FULL to DOWN, Neighbor Down: Dead timer expired
      <189>8: *Jun  6 00:45:05.208: %OSPF-5-ADJCHG: Process 10, Nbr 192.0.2.2 on Gi0/0 from LOADING to FULL, Loading Done
      <189>9: *Jun  6 00:46:05.507: %BGP-5-ADJCHANGE: neighbor 192.0.2.9 Down User reset
      <189>10: *Jun  6 00:46:05.635: %BGP-5-ADJCHANGE: neighbor 192.0.2.9 Up
    expect:
      - { kind: raise, resource: sender/Gi0/0, qualifier: OSPF 192.0.2.2 }
      - { kind: clear, qualifier: OSPF 192.0.2.2 }
      - { kind: raise, resource: sender, qualifier: BGP 192.0.2.9 }
      - { kind: clear, qualifier: BGP 192.0.2.9 }
