/** What vendors' modules import most, so that nobody has to find the standard modules' files. */
import type { SnmpObject } from '../values.ts';
import type { Syntax } from './parse.ts';

/**
 * The SMI's roots, MIB-II, SNMPv2-MIB and IF-MIB. Each entry is a node and its children, which
 * count up from 1 or from a number in brackets.
 */
const TREE = `
iso: org(3)
org: dod(6)
dod: internet
internet: directory mgmt experimental private security snmpV2
mgmt: mib-2
mib-2: system interfaces at ip icmp tcp udp egp transmission(10) snmp rmon(16)
  dot1dBridge ifMIB(31) upsMIB(33) entityMIB(47)
private: enterprises
snmpV2: snmpDomains snmpProxys snmpModules
system: sysDescr sysObjectID sysUpTime sysContact sysName sysLocation sysServices sysORLastChange
  sysORTable
interfaces: ifNumber ifTable
ifTable: ifEntry
ifEntry: ifIndex ifDescr ifType ifMtu ifSpeed ifPhysAddress ifAdminStatus ifOperStatus ifLastChange
  ifInOctets ifInUcastPkts ifInNUcastPkts ifInDiscards ifInErrors ifInUnknownProtos ifOutOctets
  ifOutUcastPkts ifOutNUcastPkts ifOutDiscards ifOutErrors ifOutQLen ifSpecific
at: atTable
atTable: atEntry
atEntry: atIfIndex atPhysAddress atNetAddress
ip: ipForwarding ipDefaultTTL ipInReceives ipInHdrErrors ipInAddrErrors ipForwDatagrams
  ipInUnknownProtos ipInDiscards ipInDelivers ipOutRequests ipOutDiscards ipOutNoRoutes
  ipReasmTimeout ipReasmReqds ipReasmOKs ipReasmFails ipFragOKs ipFragFails ipFragCreates
  ipAddrTable ipRouteTable ipNetToMediaTable ipRoutingDiscards
ipAddrTable: ipAddrEntry
ipAddrEntry: ipAdEntAddr ipAdEntIfIndex ipAdEntNetMask ipAdEntBcastAddr ipAdEntReasmMaxSize
ipRouteTable: ipRouteEntry
ipRouteEntry: ipRouteDest ipRouteIfIndex ipRouteMetric1 ipRouteMetric2 ipRouteMetric3
  ipRouteMetric4 ipRouteNextHop ipRouteType ipRouteProto ipRouteAge ipRouteMask ipRouteMetric5
  ipRouteInfo
ipNetToMediaTable: ipNetToMediaEntry
ipNetToMediaEntry: ipNetToMediaIfIndex ipNetToMediaPhysAddress ipNetToMediaNetAddress
  ipNetToMediaType
icmp: icmpInMsgs icmpInErrors icmpInDestUnreachs icmpInTimeExcds icmpInParmProbs icmpInSrcQuenchs
  icmpInRedirects icmpInEchos icmpInEchoReps icmpInTimestamps icmpInTimestampReps icmpInAddrMasks
  icmpInAddrMaskReps icmpOutMsgs icmpOutErrors icmpOutDestUnreachs icmpOutTimeExcds
  icmpOutParmProbs icmpOutSrcQuenchs icmpOutRedirects icmpOutEchos icmpOutEchoReps
  icmpOutTimestamps icmpOutTimestampReps icmpOutAddrMasks icmpOutAddrMaskReps
tcp: tcpRtoAlgorithm tcpRtoMin tcpRtoMax tcpMaxConn tcpActiveOpens tcpPassiveOpens tcpAttemptFails
  tcpEstabResets tcpCurrEstab tcpInSegs tcpOutSegs tcpRetransSegs tcpConnTable tcpInErrs tcpOutRsts
tcpConnTable: tcpConnEntry
tcpConnEntry: tcpConnState tcpConnLocalAddress tcpConnLocalPort tcpConnRemAddress tcpConnRemPort
udp: udpInDatagrams udpNoPorts udpInErrors udpOutDatagrams udpTable
udpTable: udpEntry
udpEntry: udpLocalAddress udpLocalPort
egp: egpInMsgs egpInErrors egpOutMsgs egpOutErrors egpNeighTable egpAs
egpNeighTable: egpNeighEntry
egpNeighEntry: egpNeighState egpNeighAddr egpNeighAs egpNeighInMsgs egpNeighInErrs egpNeighOutMsgs
  egpNeighOutErrs egpNeighInErrMsgs egpNeighOutErrMsgs egpNeighStateUps egpNeighStateDowns
  egpNeighIntervalHello egpNeighIntervalPoll egpNeighMode egpNeighEventTrigger
snmp: snmpInPkts snmpOutPkts snmpInBadVersions snmpInBadCommunityNames snmpInBadCommunityUses
  snmpInASNParseErrs snmpInTooBigs(8) snmpInNoSuchNames snmpInBadValues snmpInReadOnlys
  snmpInGenErrs snmpInTotalReqVars snmpInTotalSetVars snmpInGetRequests snmpInGetNexts
  snmpInSetRequests snmpInGetResponses snmpInTraps snmpOutTooBigs snmpOutNoSuchNames
  snmpOutBadValues snmpOutGenErrs(24) snmpOutGetRequests snmpOutGetNexts snmpOutSetRequests
  snmpOutGetResponses snmpOutTraps snmpEnableAuthenTraps snmpSilentDrops snmpProxyDrops
snmpModules: snmpMIB
snmpMIB: snmpMIBObjects
sysORTable: sysOREntry
sysOREntry: sysORIndex sysORID sysORDescr sysORUpTime
snmpMIBObjects: snmpTrap(4) snmpTraps snmpSet
snmpTrap: snmpTrapOID snmpTrapEnterprise(3)
snmpTraps: coldStart warmStart linkDown linkUp authenticationFailure
snmpSet: snmpSetSerialNo
ifMIB: ifMIBObjects
ifMIBObjects: ifXTable ifTableLastChange(5)
ifXTable: ifXEntry
ifXEntry: ifName ifInMulticastPkts ifInBroadcastPkts ifOutMulticastPkts ifOutBroadcastPkts
  ifHCInOctets ifHCInUcastPkts ifHCInMulticastPkts ifHCInBroadcastPkts ifHCOutOctets
  ifHCOutUcastPkts ifHCOutMulticastPkts ifHCOutBroadcastPkts ifLinkUpDownTrapEnable ifHighSpeed
  ifPromiscuousMode ifConnectorPresent ifAlias ifCounterDiscontinuityTime
`;

const ENUMERATIONS = `
ifAdminStatus: up down testing
ifOperStatus: up down testing unknown dormant notPresent lowerLayerDown
ifLinkUpDownTrapEnable: enabled disabled
ipForwarding: forwarding not-forwarding
ipRouteType: other invalid direct indirect
ipRouteProto: other local netmgmt icmp egp ggp hello rip is-is es-is ciscoIgrp bbnSpfIgp ospf bgp
ipNetToMediaType: other invalid dynamic static
tcpRtoAlgorithm: other constant rsre vanj
tcpConnState: closed listen synSent synReceived established finWait1 finWait2 closeWait lastAck
  closing timeWait deleteTCB
egpNeighState: idle acquisition down up cease
egpNeighMode: active passive
egpNeighEventTrigger: start stop
snmpEnableAuthenTraps: enabled disabled
TruthValue: true false
RowStatus: active notInService notReady createAndGo createAndWait destroy
StorageType: other volatile nonVolatile permanent readOnly
InetAddressType: unknown(0) ipv4 ipv6 ipv4z ipv6z dns(16)
ItuPerceivedSeverity: cleared indeterminate critical major minor warning
ItuTrendIndication: moreSevere noChange lessSevere
`;

function entriesOf(table: string): [name: string, members: Record<string, string>][] {
  return table
    .trim()
    .split(/\n(?! )/)
    .map((entry) => {
      const [name = '', ...words] = entry.split(/[:\s]+/);
      const members: Record<string, string> = {};
      let number = 0;
      for (const word of words) {
        const [label = '', given] = word.split(/[()]/);
        number = given ? Number(given) : number + 1;
        members[number] = label;
      }
      return [name, members];
    });
}

const LABELS = new Map(entriesOf(ENUMERATIONS));
const octets = (hint: string): Syntax => ({ base: 'OCTET STRING', hint });

export const STANDARD_TYPES: ReadonlyMap<string, Syntax> = new Map([
  ['DateAndTime', octets('date')],
  ['MacAddress', octets('1x:')],
  ['PhysAddress', octets('1x:')],
  ['InetAddress', octets('address')],
  ['InetAddressIPv4', octets('address')],
  ['InetAddressIPv6', octets('address')],
  ...[...LABELS].map(([name, labels]): [string, Syntax] => [name, { base: 'INTEGER', labels }]),
]);

export function standardObjects(): (SnmpObject & { module: string })[] {
  const oids = new Map([
    ['ccitt', '0'],
    ['zeroDotZero', '0.0'],
    ['iso', '1'],
    ['joint-iso-ccitt', '2'],
  ]);
  for (const [parent, children] of entriesOf(TREE)) {
    for (const [arc, name] of Object.entries(children))
      oids.set(name, `${oids.get(parent)}.${arc}`);
  }
  return [...oids].map(([name, oid]) => ({ name, oid, module: '', labels: LABELS.get(name) }));
}
