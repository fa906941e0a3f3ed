<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.larder</groupId>
    <artifactId>larder-safety-iceberg-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>larder-safety-iceberg-3.5</artifactId>
  <description>Iceberg's suites, on Spark 3.5.</description>

  <properties>
    <spark.line>3.5</spark.line>
    <spark.version>${spark35.version}</spark.version>
    <scala.binary.version>2.12</scala.binary.version>
    <tests.long>IcebergSuitesIT</tests.long>
  </properties>

  <dependencyManagement>
    <dependencies>
      <!-- The version that Spark ships. Maven would choose an older one than its databind needs. -->
      <dependency>
        <groupId>com.fasterxml.jackson.core</groupId>
        <artifactId>jackson-core</artifactId>
        <version>2.15.2</version>
      </dependency>
    </dependencies>
  </dependencyManagement>
</project>
