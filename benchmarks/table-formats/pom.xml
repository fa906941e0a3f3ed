<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.larder</groupId>
    <artifactId>larder-parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <!-- This is no module of the build. The benchmark runs it when it first needs a table format, and
       gives the format's coordinates as properties. -->
  <artifactId>larder-table-formats</artifactId>
  <packaging>pom</packaging>
  <description>Fetches a table format's jars, with those that they depend on.</description>

  <dependencies>
    <dependency>
      <groupId>${format.group}</groupId>
      <artifactId>${format.artifact}</artifactId>
      <version>${format.version}</version>
    </dependency>
  </dependencies>
</project>
