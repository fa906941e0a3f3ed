<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.larder</groupId>
    <artifactId>larder-spark-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>larder-spark-3.5_2.12</artifactId>
  <description>The plugin for Spark 3.5.</description>

  <properties>
    <spark.version>${spark35.version}</spark.version>
    <scala.binary.version>2.12</scala.binary.version>
    <antlr.version>4.9.3</antlr.version>
    <roaring.version>0.9.45</roaring.version>
    <delta.artifact>delta-spark_2.12</delta.artifact>
    <delta.version>${delta35.version}</delta.version>
    <iceberg.line>3.5</iceberg.line>
    <!-- A plain "mvn verify" runs only a smoke test of this line's shim. -->
    <tests.slow>\w+</tests.slow>
    <tests.quick>
      CacheStatementsTest | ExplainTest | FiltersTest | FreshnessTest | HiveTablesTest |
      IndexStatementsTest | Released\w+ | StoredEntriesTest | StoredIndexesTest | TablesTest
    </tests.quick>
    <!-- CI runs these on Spark 4.1 alone. -->
    <tests.long>
      BoundedExecutorTest | CorruptFilesTest | DeltaFilesTest | DeltaTest | FaultsTest |
      FixedCostsTest | FormatFilesTest | FormatSequencesTest | HeldShufflesTest | IndexFaultsTest |
      JoinsTest | OapSessionTest | RandomIndexesTest | ReaderSettingsTest | RemoteSourceTest |
      SequencesTest | TableFormatsTest
    </tests.long>
  </properties>

  <dependencies>
    <!-- RoaringBitmap needs it only at run time, which would keep it out of spark.classpath. -->
    <dependency>
      <groupId>org.roaringbitmap</groupId>
      <artifactId>shims</artifactId>
      <version>${roaring.version}</version>
      <optional>true</optional>
    </dependency>
  </dependencies>
</project>
