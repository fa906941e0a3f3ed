package dev.larder.internal.cli.operator;

import dev.larder.internal.cli.operator.cluster.ResourceManagers;
import dev.larder.internal.cli.operator.cluster.YarnCluster;
import dev.larder.internal.cli.operator.site.HadoopSite;
import dev.larder.internal.cli.operator.site.Site;
import dev.larder.internal.cli.terminal.UsageError;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.security.ssl.SSLFactory;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that make a command cover a YARN cluster instead of this node. */
final class ClusterOptions {
  private static final int USUAL_TIMEOUT_SECONDS = 60;
  private static final int MAX_TIMEOUT_SECONDS = 3600;
  private static final String KRB5_CONF = "java.security.krb5.conf";

  @Option(
      names = "--cluster",
      description = "Cover every node of the YARN cluster, through the NodeManagers' web ports.")
  boolean cluster;

  @Option(
      names = "--resource-manager",
      paramLabel = "URL",
      split = ",",
      description =
          "The ResourceManager's web address, or several. Implies --cluster. Default: as in yarn-site.xml.")
  List<String> resourceManagers = new ArrayList<>();

  @Option(
      names = "--node",
      paramLabel = "HOST",
      split = ",",
      description = "Only these of the cluster's nodes, by host or by id. Implies --cluster.")
  List<String> nodes = new ArrayList<>();

  @Option(
      names = "--timeout",
      paramLabel = "SECONDS",
      description = "The time that each of the cluster's servers has to answer. Default: 60.")
  @Nullable String timeout;

  /** Whether the command is for a cluster. It checks that the options agree with each other. */
  boolean isWanted(CacheOptions local) {
    boolean isWanted = cluster || !resourceManagers.isEmpty() || !nodes.isEmpty();
    if (isWanted && local.dir != null) {
      throw new UsageError("--dir names a folder on this node. Leave it out to cover a cluster.");
    } else if (!isWanted && timeout != null) {
      throw new UsageError("--timeout is for a cluster's servers. Add --cluster, or leave it out.");
    }
    return isWanted;
  }

  YarnCluster connect(Site site) throws IOException {
    Duration limit = timeout();
    Optional<HadoopSite> hadoop = site.hadoop();
    Configuration conf = hadoop.map(HadoopSite::conf).orElseGet(Configuration::new);
    List<URI> addresses =
        resourceManagers.isEmpty()
            ? ResourceManagers.of(
                hadoop.orElseThrow(() -> ResourceManagers.noSiteIn(site.hadoopConf())))
            : resourceManagers.stream().map(text -> ResourceManagers.given(text, conf)).toList();
    Path tls =
        site.hadoopConf()
            .resolve(
                conf.getTrimmed(
                    SSLFactory.SSL_CLIENT_CONF_KEY, SSLFactory.SSL_CLIENT_CONF_DEFAULT));
    if (Files.exists(tls) && addresses.stream().anyMatch(url -> url.getScheme().equals("https"))) {
      HadoopSite.addTo(conf, tls);
    }
    useKerberosFileOfKinit();
    YarnCluster found = YarnCluster.listedBy(addresses, conf, userName(), limit);
    if (!nodes.isEmpty()) {
      found.keepOnly(nodes.stream().map(String::strip).toList());
    }
    return found;
  }

  private Duration timeout() {
    String text = Objects.toString(timeout, "" + USUAL_TIMEOUT_SECONDS).strip();
    int seconds = text.matches("\\d{1,9}s?") ? Integer.parseInt(text.replace("s", "")) : 0;
    if (seconds < 1 || seconds > MAX_TIMEOUT_SECONDS) {
      throw new UsageError(
          "--timeout is '%s'. Give 1 to %d seconds.".formatted(text, MAX_TIMEOUT_SECONDS));
    }
    return Duration.ofSeconds(seconds);
  }

  /** The name for simple authentication, as Hadoop's own commands choose it. */
  static String userName() {
    return Stream.of(System.getenv("HADOOP_USER_NAME"), System.getProperty("HADOOP_USER_NAME"))
        .filter(name -> name != null && !name.isBlank())
        .findFirst()
        .orElse(System.getProperty("user.name"));
  }

  /** Java reads {@code KRB5CCNAME}, as {@code kinit} does, but not {@code KRB5_CONFIG}. */
  private static void useKerberosFileOfKinit() {
    if (System.getProperty(KRB5_CONF) == null) {
      Stream.of(Objects.toString(System.getenv("KRB5_CONFIG"), "").split(":", -1))
          .filter(file -> Files.isRegularFile(Path.of(file)))
          .findFirst()
          .ifPresent(file -> System.setProperty(KRB5_CONF, file));
    }
  }
}
