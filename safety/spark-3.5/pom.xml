<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.larder</groupId>
    <artifactId>larder-safety-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>larder-safety-3.5</artifactId>
  <description>The shared tests, on Spark 3.5.</description>

  <properties>
    <spark.line>3.5</spark.line>
    <spark.version>${spark35.version}</spark.version>
    <catalyst.tests.version>${spark35.version}</catalyst.tests.version>
    <scala.binary.version>2.12</scala.binary.version>
    <parquet.version>1.13.1</parquet.version>
    <delta.artifact>delta-spark_2.12</delta.artifact>
    <delta.version>${delta35.version}</delta.version>
    <tests.long>NeighboursIT</tests.long>
  </properties>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <id>old-hadoop</id>
            <phase>pre-integration-test</phase>
            <goals><goal>copy</goal></goals>
            <configuration>
              <artifactItems>
                <artifactItem>
                  <groupId>org.apache.hadoop</groupId>
                  <artifactId>hadoop-client-api</artifactId>
                  <version>3.2.4</version>
                </artifactItem>
                <artifactItem>
                  <groupId>org.apache.hadoop</groupId>
                  <artifactId>hadoop-client-runtime</artifactId>
                  <version>3.2.4</version>
                </artifactItem>
                <artifactItem>
                  <groupId>org.apache.htrace</groupId>
                  <artifactId>htrace-core4</artifactId>
                  <version>4.1.0-incubating</version>
                </artifactItem>
              </artifactItems>
              <outputDirectory>${project.build.directory}/old-hadoop</outputDirectory>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
