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

  <build>
    <plugins>
      <!-- The jar for the release, where it lies beside the other line's and may share a class path
           with it. Every class that differs between the two gets another name here. Those that keep
           their names work on both lines, and so do the events, which event logs name. -->
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <executions>
          <execution>
            <id>for-the-release</id>
            <goals><goal>shade</goal></goals>
            <configuration>
              <outputFile>${project.build.directory}/release/${project.build.finalName}.jar</outputFile>
              <artifactSet><includes><include>dev.larder:${project.artifactId}</include></includes></artifactSet>
              <transformers>
                <transformer implementation="org.apache.maven.plugins.shade.resource.ServicesResourceTransformer"/>
              </transformers>
              <relocations>
                <relocation>
                  <pattern>dev.larder.spark.internal.</pattern>
                  <shadedPattern>dev.larder.spark35.internal.</shadedPattern>
                  <excludes>
                    <exclude>dev.larder.spark.internal.shim.LineCopies</exclude>
                    <exclude>dev.larder.spark.internal.startup.LinePlugin</exclude>
                    <exclude>dev.larder.spark.internal.ui.*Event</exclude>
                  </excludes>
                </relocation>
                <relocation>
                  <pattern>dev.larder.internal.shaded.antlr</pattern>
                  <shadedPattern>dev.larder.spark35.shaded.antlr</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>dev.larder.internal.shaded.roaring</pattern>
                  <shadedPattern>dev.larder.spark35.shaded.roaring</shadedPattern>
                </relocation>
                <!-- A serializable lambda is found again by its signature, which is a string. -->
                <relocation>
                  <rawString>true</rawString>
                  <pattern>Ldev/larder/spark/internal/(?!ui/\w+Event;)</pattern>
                  <shadedPattern>Ldev/larder/spark35/internal/</shadedPattern>
                </relocation>
              </relocations>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
