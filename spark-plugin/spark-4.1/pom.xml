<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.larder</groupId>
    <artifactId>larder-spark-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>larder-spark-4.1_2.13</artifactId>
  <description>The plugin for Spark 4.1.</description>

  <properties>
    <spark.version>${spark41.version}</spark.version>
    <scala.binary.version>2.13</scala.binary.version>
    <!-- The classes that take about a minute or more, except for the main tests of tables and indexes. -->
    <tests.slow>
      BoundedExecutorTest | BroadcastsTest | ComputeMemoryTest | CorruptFilesTest | DeltaTest |
      FixedCostsTest | FormatFilesTest | KernelCompilerTest | PushedFiltersTest | ShuffleJoinsTest |
      RandomIndexesTest | RandomQueriesTest | ReaderSettingsTest | SequencesTest |
      TableFormatsTest | WeakFiltersTest
    </tests.slow>
    <tests.long>DeltaFilesTest | FormatSequencesTest</tests.long>
    <!-- Most other modules wait for this one, whose tests keep only one core busy. -->
    <forkCount>2</forkCount>
  </properties>
</project>
