<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.larder</groupId>
    <artifactId>larder-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>larder-integration-tests</artifactId>
  <description>Tests of the built jars and of bin/larder, in processes of their own.</description>

  <properties>
    <!-- These start no Spark. -->
    <tests.quick>ArchitectureIT | ReleaseJarsIT | ReleaseManualIT | SubmitScriptIT</tests.quick>
    <tests.long>ClassLoadersIT | FormatsOnYarnIT | TableFormatBenchIT | KerberosIT | Java8NodeManagerIT | ClusterCommandsIT | QueuedContainerIT</tests.long>
    <!-- The version that Delta depends on. -->
    <unitycatalog.version>0.6.0</unitycatalog.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.larder</groupId>
      <artifactId>larder-benchmarks</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <!-- For the application that the tests submit. -->
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-sql_2.13</artifactId>
      <version>${spark41.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <version>1.5.1</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.seleniumhq.selenium</groupId>
      <artifactId>selenium-chrome-driver</artifactId>
      <version>4.53.0</version>
      <scope>test</scope>
    </dependency>
    <!-- These only order the build: the tests find the jars in the checkout, as users do. -->
    <dependency>
      <groupId>dev.larder</groupId>
      <artifactId>larder-release</artifactId>
      <version>${project.version}</version>
      <type>pom</type>
      <scope>test</scope>
      <exclusions><exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion></exclusions>
    </dependency>
    <dependency>
      <groupId>dev.larder</groupId>
      <artifactId>larder-mini-cluster</artifactId>
      <version>${project.version}</version>
      <type>pom</type>
      <scope>test</scope>
      <exclusions><exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion></exclusions>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration><skipIfEmpty>true</skipIfEmpty></configuration>
      </plugin>
      <!-- The table formats, with those of their dependencies that Spark lacks. They are copied and
           not depended on, so that all other tests show that Larder runs without them. -->
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <configuration>
          <stripVersion>true</stripVersion>
          <overWriteReleases>true</overWriteReleases>
        </configuration>
        <executions>
          <execution>
            <id>table-formats-4.1</id>
            <phase>pre-integration-test</phase>
            <goals><goal>copy</goal></goals>
            <configuration>
              <outputDirectory>${project.build.directory}/table-formats/4.1</outputDirectory>
              <artifactItems>
                <artifactItem><groupId>io.delta</groupId><artifactId>delta-spark_4.1_2.13</artifactId><version>${delta41.version}</version></artifactItem>
                <artifactItem><groupId>io.delta</groupId><artifactId>delta-storage</artifactId><version>${delta41.version}</version></artifactItem>
                <artifactItem><groupId>io.delta</groupId><artifactId>delta-kernel-api</artifactId><version>${delta41.version}</version></artifactItem>
                <artifactItem><groupId>io.delta</groupId><artifactId>delta-kernel-defaults</artifactId><version>${delta41.version}</version></artifactItem>
                <artifactItem><groupId>io.delta</groupId><artifactId>delta-kernel-unitycatalog</artifactId><version>${delta41.version}</version></artifactItem>
                <artifactItem><groupId>io.unitycatalog</groupId><artifactId>unitycatalog-client</artifactId><version>${unitycatalog.version}</version></artifactItem>
                <artifactItem><groupId>io.unitycatalog</groupId><artifactId>unitycatalog-hadoop</artifactId><version>${unitycatalog.version}</version></artifactItem>
                <artifactItem><groupId>org.apache.iceberg</groupId><artifactId>iceberg-spark-runtime-4.1_2.13</artifactId><version>${iceberg.version}</version></artifactItem>
              </artifactItems>
            </configuration>
          </execution>
          <execution>
            <id>table-formats-3.5</id>
            <phase>pre-integration-test</phase>
            <goals><goal>copy</goal></goals>
            <configuration>
              <outputDirectory>${project.build.directory}/table-formats/3.5</outputDirectory>
              <artifactItems>
                <artifactItem><groupId>io.delta</groupId><artifactId>delta-spark_2.12</artifactId><version>${delta35.version}</version></artifactItem>
                <artifactItem><groupId>io.delta</groupId><artifactId>delta-storage</artifactId><version>${delta35.version}</version></artifactItem>
                <artifactItem><groupId>org.apache.iceberg</groupId><artifactId>iceberg-spark-runtime-3.5_2.12</artifactId><version>${iceberg.version}</version></artifactItem>
              </artifactItems>
            </configuration>
          </execution>
          <!-- Spark 3.5's distribution has the client of Spark Connect, but not the server. -->
          <execution>
            <id>spark-connect-3.5</id>
            <phase>pre-integration-test</phase>
            <goals><goal>copy</goal></goals>
            <configuration>
              <outputDirectory>${project.build.directory}</outputDirectory>
              <artifactItems>
                <artifactItem><groupId>org.apache.spark</groupId><artifactId>spark-connect_2.12</artifactId><version>3.5.5</version></artifactItem>
              </artifactItems>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <configuration>
          <classesDirectory>${project.build.outputDirectory}</classesDirectory>
          <!-- The tests start some seventy JVMs, most of which live for seconds. They inherit
               these options, which spare them the optimising compiler and G1's threads. -->
          <environmentVariables>
            <JAVA_TOOL_OPTIONS>-XX:+IgnoreUnrecognizedVMOptions -XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=128m -XX:+NeverActAsServerClassMachine -XX:MetaspaceSize=256m</JAVA_TOOL_OPTIONS>
          </environmentVariables>
          <systemPropertyVariables>
            <larder.home>${project.basedir}/..</larder.home>
            <larder.long>${larder.long}</larder.long>
          </systemPropertyVariables>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
      <!-- This module is built last. -->
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <version>3.1.0</version>
        <dependencies>
          <dependency>
            <groupId>org.codehaus.plexus</groupId>
            <artifactId>plexus-utils</artifactId>
            <version>3.6.0</version>
          </dependency>
        </dependencies>
        <executions>
          <execution>
            <id>what-was-left-out</id>
            <phase>${tests.hintPhase}</phase>
            <goals><goal>run</goal></goals>
            <configuration>
              <target>
                <echo level="info">Left out: the plugin's randomised and exhaustive tests, most of its tests on Spark 3.5, the safety tests, and those that start YARN, Slurm or spark-submit.</echo>
                <echo level="info">Run them with 'mvn verify -Pslow', or everything with 'mvn verify -Pall'.</echo>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
