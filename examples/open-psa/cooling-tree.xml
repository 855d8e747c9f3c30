<?xml version="1.0" encoding="UTF-8"?>
<!-- A tree of the cooling case as it might be drawn by hand: it has an event that the FMEA lacks,
     and it leaves out the breaker that both pumps hang on. -->
<opsa-mef>
  <define-fault-tree name="Hand-drawn">
    <define-gate name="Top">
      <label>Reactor overheats</label>
      <or>
        <basic-event name="Line"/>
        <basic-event name="Operator"/>
        <gate name="Pumps"/>
      </or>
    </define-gate>
    <define-gate name="Pumps">
      <label>No pump delivers</label>
      <and>
        <basic-event name="A"/>
        <basic-event name="B"/>
      </and>
    </define-gate>
    <define-basic-event name="Line"><label>Main line blocked</label><float value="1e-4"/></define-basic-event>
    <define-basic-event name="Operator"><label>Operator shuts the valve</label><float value="5e-4"/></define-basic-event>
    <define-basic-event name="A"><label>Pump A: Pump seizes</label><float value="0.03"/></define-basic-event>
    <define-basic-event name="B"><label>Pump B: Pump seizes</label><float value="0.04"/></define-basic-event>
  </define-fault-tree>
</opsa-mef>
