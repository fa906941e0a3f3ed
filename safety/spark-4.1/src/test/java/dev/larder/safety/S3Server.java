package dev.larder.safety;

import static org.junit.Assert.assertEquals;

import dev.larder.internal.host.Fixtures;
import dev.larder.spark.testing.LocalSpark;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;

/** S3Proxy on loopback, with one bucket named "bucket". Its key and its secret are both "test". */
final class S3Server implements AutoCloseable {
  final String endpoint;
  final S3Client client;
  private final Process server;

  S3Server() throws Exception {
    assertEquals("true", System.getenv("AWS_EC2_METADATA_DISABLED"));
    Path work = LocalSpark.newFolder();
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    endpoint = "http://127.0.0.1:" + port;
    Path properties =
        Files.writeString(
            work.resolve("s3.properties"),
            """
        s3proxy.endpoint=%s
        s3proxy.authorization=aws-v2-or-v4
        s3proxy.identity=test
        s3proxy.credential=test
        s3proxy.ignore-unknown-headers=true
        jclouds.provider=transient
        jclouds.identity=test
        jclouds.credential=test
        """
                .formatted(endpoint));
    Path log = work.resolve("log");
    server = Jvm.start(log, List.of("-jar", "s3proxy.jar", "--properties", properties.toString()));
    try {
      Fixtures.eventually(
          "S3Proxy listens", () -> Files.readString(log).contains("Started Server"));
      client =
          S3Client.builder()
              .endpointOverride(URI.create(endpoint))
              .forcePathStyle(true)
              .region(Region.US_EAST_1)
              .credentialsProvider(
                  StaticCredentialsProvider.create(AwsBasicCredentials.create("test", "test")))
              .build();
      client.createBucket(request -> request.bucket("bucket"));
    } catch (Throwable e) {
      server.destroyForcibly();
      throw e;
    }
  }

  /** Stops Spark first, whose fills may still be reading. */
  @Override
  public void close() {
    try (client) {
      LocalSpark.stop();
    } finally {
      server.destroyForcibly();
    }
  }
}
