<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up feed system: two trains of a pump and a valve, on one tank. -->
<opsa-mef>
  <define-fault-tree name="Feed">
    <define-gate name="NoFeed">
      <label>No feed water</label>
      <or>
        <basic-event name="Tank"/>
        <and>
          <gate name="TrainA"/>
          <gate name="TrainB"/>
        </and>
      </or>
    </define-gate>
    <define-gate name="TrainA">
      <label>Train A is down</label>
      <or>
        <basic-event name="PumpA"/>
        <basic-event name="ValveA"/>
      </or>
    </define-gate>
    <define-gate name="TrainB">
      <label>Train B is down</label>
      <or>
        <basic-event name="PumpB"/>
        <basic-event name="ValveB"/>
        <house-event name="ServiceB"/>
      </or>
    </define-gate>
    <define-CCF-group name="Pumps" model="beta-factor">
      <members>
        <basic-event name="PumpA"/>
        <basic-event name="PumpB"/>
      </members>
      <distribution>
        <exponential>
          <parameter name="PumpRate"/>
          <system-mission-time/>
        </exponential>
      </distribution>
      <factor level="2"><float value="0.1"/></factor>
    </define-CCF-group>
  </define-fault-tree>
  <model-data>
    <define-parameter name="PumpRate" unit="hours-1"><float value="5e-6"/></define-parameter>
    <define-house-event name="ServiceB">
      <label>Train B is out for service</label>
      <constant value="false"/>
    </define-house-event>
    <define-basic-event name="Tank">
      <label>Tank leaks empty</label>
      <Weibull><float value="4e5"/><float value="2"/><float value="0"/><system-mission-time/></Weibull>
    </define-basic-event>
    <define-basic-event name="ValveA"><label>Valve A sticks</label><float value="0.01"/></define-basic-event>
    <define-basic-event name="ValveB"><label>Valve B sticks</label><float value="0.01"/></define-basic-event>
  </model-data>
</opsa-mef>
