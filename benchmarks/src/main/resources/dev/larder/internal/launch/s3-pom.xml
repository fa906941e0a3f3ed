<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <!-- The benchmark runs this when it first needs S3, and gives the version of Spark's Hadoop as the
       property s3a.version. Each profile has the parts of an SDK that stand in for its large bundle. -->
  <groupId>dev.larder</groupId>
  <artifactId>larder-s3</artifactId>
  <version>1</version>
  <packaging>pom</packaging>

  <dependencies>
    <dependency>
      <groupId>org.gaul</groupId>
      <artifactId>s3proxy</artifactId>
      <version>2.6.0</version>
      <classifier>jar-with-dependencies</classifier>
      <exclusions><exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion></exclusions>
    </dependency>
    <dependency>
      <groupId>org.apache.hadoop</groupId>
      <artifactId>hadoop-aws</artifactId>
      <version>${s3a.version}</version>
      <exclusions><exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion></exclusions>
    </dependency>
  </dependencies>

  <profiles>
    <profile>
      <id>sdk1</id>
      <dependencies>
        <dependency><groupId>com.amazonaws</groupId><artifactId>aws-java-sdk-s3</artifactId><version>1.12.262</version></dependency>
        <dependency><groupId>com.amazonaws</groupId><artifactId>aws-java-sdk-sts</artifactId><version>1.12.262</version></dependency>
        <dependency><groupId>com.amazonaws</groupId><artifactId>aws-java-sdk-dynamodb</artifactId><version>1.12.262</version></dependency>
      </dependencies>
    </profile>
    <profile>
      <id>sdk2</id>
      <dependencies>
        <dependency><groupId>software.amazon.awssdk</groupId><artifactId>s3</artifactId><version>2.29.52</version></dependency>
        <dependency><groupId>software.amazon.awssdk</groupId><artifactId>s3-transfer-manager</artifactId><version>2.29.52</version></dependency>
        <dependency>
          <groupId>software.amazon.s3.analyticsaccelerator</groupId>
          <artifactId>analyticsaccelerator-s3</artifactId>
          <version>1.2.1</version>
          <exclusions><exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion></exclusions>
        </dependency>
      </dependencies>
    </profile>
  </profiles>
</project>
