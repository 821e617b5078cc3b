<?xml version="1.0" encoding="UTF-8"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
  <networkStructure>
    <nodes coordinatesType="pixel">
      <node id="Río"><coordinates><x>0</x><y>0</y></coordinates></node>
      <node id="Mill"><coordinates><x>3</x><y>0</y></coordinates></node>
      <node id="Port"><coordinates><x>3</x><y>4</y></coordinates></node>
      <node id="Yard"><coordinates><x>0</x><y>4</y></coordinates></node>
    </nodes>
    <links>
      <link id="L1"><source>Río</source><target>Mill</target><setupCost>10</setupCost></link>
      <link id="L2"><source>Mill</source><target>Port</target><setupCost>20</setupCost></link>
      <link id="L3"><source>Port</source><target>Yard</target><setupCost>30</setupCost></link>
      <link id="L4"><source>Yard</source><target>Río</target><setupCost>40</setupCost></link>
      <link id="L5"><source>Río</source><target>Port</target></link>
    </links>
  </networkStructure>
</network>
