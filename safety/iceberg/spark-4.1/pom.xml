<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.larder</groupId>
    <artifactId>larder-safety-iceberg-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>larder-safety-iceberg-4.1</artifactId>
  <description>Iceberg's suites, on Spark 4.1.</description>

  <properties>
    <spark.line>4.1</spark.line>
    <spark.version>${spark41.version}</spark.version>
    <scala.binary.version>2.13</scala.binary.version>
  </properties>
</project>
