<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <groupId>dev.larder</groupId>
  <artifactId>larder-parent</artifactId>
  <version>0.1.0</version>
  <packaging>pom</packaging>

  <name>Larder</name>
  <description>A node cache for Spark SQL's Parquet and ORC scans.</description>
  <licenses>
    <license>
      <name>Apache-2.0</name>
      <url>https://www.apache.org/licenses/LICENSE-2.0.txt</url>
    </license>
  </licenses>

  <modules>
    <module>native</module>
    <module>cache-core</module>
    <module>numa-launcher</module>
    <module>yarn-aux-service</module>
    <module>benchmarks</module>
    <module>benchmarks/mini-cluster</module>
    <module>cli</module>
    <module>spark-plugin</module>
    <module>release</module>
    <module>integration-tests</module>
  </modules>

  <properties>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <!-- Modules that run in a NodeManager lower this to 11. -->
    <maven.compiler.release>17</maven.compiler.release>

    <lint.warnings>-Werror</lint.warnings>

    <!-- A test class is slow if its name matches tests.slow and does not match tests.quick. Both are
         regular expressions in which white space is ignored, and a module may set its own. By
         default the slow classes are excluded, and with -Pslow all others, so no class runs in
         both. -Dtest and -Dit.test override both. -->
    <tests.slow>\w+IT | TableSliceRowsTest</tests.slow>
    <tests.quick/>
    <!-- Surefire refuses "!" in an exclusion, so "not X" is written (X)?+, which consumes a name
         that matches X and leaves nothing for the rest of the expression. -->
    <tests.slowFiles>(?x) .*/ ((${tests.quick})\b)?+ (${tests.slow}) \.class</tests.slowFiles>
    <tests.excluded>%regex[${tests.slowFiles}]</tests.excluded>
    <!-- The classes that match tests.long are in neither set, and run only with -Plong. -->
    <tests.long/>
    <tests.longFiles>%regex[(?x) .*/ (${tests.long}) \.class]</tests.longFiles>
    <tests.nested>**/*$*</tests.nested>
    <!-- When the last module says that the slow tests were left out. -->
    <tests.hintPhase>verify</tests.hintPhase>
    <larder.long>false</larder.long>

    <spark41.version>4.1.4</spark41.version>
    <spark35.version>3.5.9</spark35.version>
    <delta41.version>4.4.1</delta41.version>
    <delta35.version>3.3.3</delta35.version>
    <iceberg.version>1.11.0</iceberg.version>
    <hadoop.version>3.4.2</hadoop.version>
    <errorprone.version>2.42.0</errorprone.version>
    <guava.version>33.4.8-jre</guava.version>
    <jna.version>5.19.1</jna.version>
    <jackson.version>2.21.2</jackson.version>
    <!-- The oldest logging API among the hosts: Hadoop 3 ships 1.7. -->
    <slf4j.version>1.7.36</slf4j.version>

    <!-- For JVMs that run Spark's tests: room enough that starting up causes no full collection. -->
    <tests.heapOptions>-XX:+UseParallelGC -Xms2g -XX:MetaspaceSize=512m -XX:+UseTransparentHugePages</tests.heapOptions>

    <!-- What spark-submit passes to its JVMs on Java 17. -->
    <spark.jvm.options>
      -XX:+IgnoreUnrecognizedVMOptions
      --add-opens=java.base/java.lang=ALL-UNNAMED
      --add-opens=java.base/java.lang.invoke=ALL-UNNAMED
      --add-opens=java.base/java.lang.reflect=ALL-UNNAMED
      --add-opens=java.base/java.io=ALL-UNNAMED
      --add-opens=java.base/java.net=ALL-UNNAMED
      --add-opens=java.base/java.nio=ALL-UNNAMED
      --add-opens=java.base/java.util=ALL-UNNAMED
      --add-opens=java.base/java.util.concurrent=ALL-UNNAMED
      --add-opens=java.base/java.util.concurrent.atomic=ALL-UNNAMED
      --add-opens=java.base/jdk.internal.ref=ALL-UNNAMED
      --add-opens=java.base/sun.nio.ch=ALL-UNNAMED
      --add-opens=java.base/sun.nio.cs=ALL-UNNAMED
      --add-opens=java.base/sun.security.action=ALL-UNNAMED
      --add-opens=java.base/sun.util.calendar=ALL-UNNAMED
      -Dio.netty.tryReflectionSetAccessible=true
    </spark.jvm.options>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.jspecify</groupId>
      <artifactId>jspecify</artifactId>
      <version>1.0.1</version>
      <scope>provided</scope>
    </dependency>
    <!-- For @GuardedBy, which Error Prone checks. -->
    <dependency>
      <groupId>com.google.errorprone</groupId>
      <artifactId>error_prone_annotations</artifactId>
      <version>${errorprone.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>junit</groupId>
      <artifactId>junit</artifactId>
      <version>4.13.2</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-clean-plugin</artifactId>
          <version>3.5.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-resources-plugin</artifactId>
          <version>3.5.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-compiler-plugin</artifactId>
          <version>3.16.0</version>
          <configuration>
            <proc>none</proc>
          </configuration>
        </plugin>
        <plugin>
          <artifactId>maven-surefire-plugin</artifactId>
          <version>3.6.1</version>
          <configuration>
            <redirectTestOutputToFile>true</redirectTestOutputToFile>
            <!-- Otherwise glibc may return zlib's buffers to the kernel after each use, which makes
                 serialising a Hadoop configuration seven times slower. -->
            <environmentVariables>
              <MALLOC_TRIM_THRESHOLD_>67108864</MALLOC_TRIM_THRESHOLD_>
              <MALLOC_TOP_PAD_>4194304</MALLOC_TOP_PAD_>
            </environmentVariables>
            <excludes>
              <exclude>${tests.nested}</exclude>
              <exclude>${tests.excluded}</exclude>
              <exclude>${tests.longFiles}</exclude>
            </excludes>
          </configuration>
        </plugin>
        <plugin>
          <artifactId>maven-failsafe-plugin</artifactId>
          <version>3.6.1</version>
          <configuration>
            <redirectTestOutputToFile>true</redirectTestOutputToFile>
            <environmentVariables>
              <MALLOC_TRIM_THRESHOLD_>67108864</MALLOC_TRIM_THRESHOLD_>
              <MALLOC_TOP_PAD_>4194304</MALLOC_TOP_PAD_>
            </environmentVariables>
            <excludes>
              <exclude>${tests.nested}</exclude>
              <exclude>${tests.excluded}</exclude>
              <exclude>${tests.longFiles}</exclude>
            </excludes>
          </configuration>
        </plugin>
        <plugin>
          <artifactId>maven-jar-plugin</artifactId>
          <version>3.5.1</version>
        </plugin>
        <plugin>
          <artifactId>maven-shade-plugin</artifactId>
          <version>3.6.2</version>
          <configuration>
            <createDependencyReducedPom>false</createDependencyReducedPom>
          </configuration>
        </plugin>
        <plugin>
          <artifactId>maven-dependency-plugin</artifactId>
          <version>3.11.0</version>
        </plugin>
        <plugin>
          <groupId>org.codehaus.mojo</groupId>
          <artifactId>build-helper-maven-plugin</artifactId>
          <version>3.6.2</version>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>

  <profiles>
    <!-- The quick tests and the slow ones. -->
    <profile>
      <id>all</id>
      <properties>
        <tests.excluded>${tests.nested}</tests.excluded>
        <tests.hintPhase>none</tests.hintPhase>
      </properties>
    </profile>
    <!-- All tests, with the cases that CI has no time for. -->
    <profile>
      <id>long</id>
      <properties>
        <tests.excluded>${tests.nested}</tests.excluded>
        <tests.hintPhase>none</tests.hintPhase>
        <tests.longFiles>${tests.nested}</tests.longFiles>
        <larder.long>true</larder.long>
      </properties>
    </profile>
    <!-- Only what a plain "mvn verify" leaves out. -->
    <profile>
      <id>slow</id>
      <properties>
        <tests.excluded>%regex[(${tests.slowFiles})?+.+]</tests.excluded>
        <tests.hintPhase>none</tests.hintPhase>
        <spotless.check.skip>true</spotless.check.skip>
        <checkstyle.skip>true</checkstyle.skip>
        <japicmp.skip>true</japicmp.skip>
      </properties>
    </profile>
    <!-- For a build that directly follows another. Shading writes new jars each time, for which the
         compiler would compile every module that depends on them again. -->
    <profile>
      <id>compiled</id>
      <build>
        <pluginManagement>
          <plugins>
            <plugin>
              <artifactId>maven-compiler-plugin</artifactId>
              <configuration>
                <skipMain>true</skipMain>
                <skip>true</skip>
              </configuration>
            </plugin>
          </plugins>
        </pluginManagement>
      </build>
    </profile>
    <!-- It has only tests, whose libraries a build without tests need not fetch. -->
    <profile>
      <id>safety</id>
      <activation>
        <property><name>!skipTests</name></property>
      </activation>
      <modules><module>safety</module></modules>
    </profile>
    <!-- Formatter, linter and type checks. On whenever tests are; -P!lint turns them off. -->
    <profile>
      <id>lint</id>
      <activation>
        <property><name>!skipTests</name></property>
      </activation>
      <build>
        <plugins>
          <plugin>
            <groupId>com.diffplug.spotless</groupId>
            <artifactId>spotless-maven-plugin</artifactId>
            <version>3.11.0</version>
            <inherited>false</inherited>
            <configuration>
              <java>
                <includes><include>**/src/*/java/**/*.java</include></includes>
                <googleJavaFormat><version>1.28.0</version></googleJavaFormat>
              </java>
            </configuration>
            <executions>
              <execution>
                <phase>validate</phase>
                <goals><goal>check</goal></goals>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <artifactId>maven-checkstyle-plugin</artifactId>
            <version>3.6.0</version>
            <inherited>false</inherited>
            <configuration>
              <configLocation>config/checkstyle.xml</configLocation>
              <sourceDirectories><directory>${project.basedir}</directory></sourceDirectories>
              <includes>**/src/*/java/**/*.java</includes>
              <includeResources>false</includeResources>
              <includeTestResources>false</includeTestResources>
            </configuration>
            <dependencies>
              <dependency>
                <groupId>com.puppycrawl.tools</groupId>
                <artifactId>checkstyle</artifactId>
                <version>12.3.1</version>
              </dependency>
            </dependencies>
            <executions>
              <execution>
                <phase>validate</phase>
                <goals><goal>check</goal></goals>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <artifactId>maven-compiler-plugin</artifactId>
            <executions>
              <execution>
                <id>default-compile</id>
                <configuration>
                  <proc>full</proc>
                  <showWarnings>true</showWarnings>
                  <compilerArgs>
                    <arg>-Xlint:rawtypes,unchecked,-options,-processing</arg>
                    <arg>${lint.warnings}</arg>
                    <arg>-XDcompilePolicy=simple</arg>
                    <arg>--should-stop=ifError=FLOW</arg>
                    <arg>-Xplugin:ErrorProne -XepExcludedPaths:.*/generated-sources/.* -Xep:NullAway:ERROR -XepOpt:NullAway:AnnotatedPackages=dev.larder</arg>
                  </compilerArgs>
                  <annotationProcessorPaths combine.children="append">
                    <path>
                      <groupId>com.google.errorprone</groupId>
                      <artifactId>error_prone_core</artifactId>
                      <version>${errorprone.version}</version>
                    </path>
                    <path>
                      <groupId>com.uber.nullaway</groupId>
                      <artifactId>nullaway</artifactId>
                      <version>0.14.4</version>
                    </path>
                  </annotationProcessorPaths>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
