package dev.larder.internal.cli.operator.cluster;

import dev.larder.internal.cli.operator.site.HadoopSite;
import dev.larder.internal.cli.terminal.UsageError;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.yarn.conf.YarnConfiguration;

/**
 * Works out the web addresses of a cluster's ResourceManagers. Hadoop's default host, 0.0.0.0,
 * counts as no address at all, so a missing setting never sends a request to this machine.
 */
public final class ResourceManagers {
  private static final String REMEDY =
      "Name the folder of the cluster's yarn-site.xml with --hadoop-conf, or give"
          + " --resource-manager http://HOST:8088.";

  private ResourceManagers() {}

  /** The addresses that a site names: one, or with high availability one for each id. */
  public static List<URI> of(HadoopSite site) {
    Configuration conf = site.conf();
    List<String> suffixes = List.of("");
    if (conf.getBoolean(YarnConfiguration.RM_HA_ENABLED, false)) {
      suffixes =
          conf.getTrimmedStringCollection(YarnConfiguration.RM_HA_IDS).stream()
              .map(id -> "." + id)
              .toList();
      if (suffixes.isEmpty()) {
        throw new UsageError(
            "%s turns on high availability, but sets no %s. %s"
                .formatted(site.file(), YarnConfiguration.RM_HA_IDS, REMEDY));
      }
    }
    List<URI> found = new ArrayList<>();
    suffixes.forEach(suffix -> configured(site, suffix).ifPresent(found::add));
    if (found.isEmpty()) {
      throw new UsageError(
          "%s names no ResourceManager in %s or %s. %s"
              .formatted(
                  site.file(),
                  YarnConfiguration.RM_HOSTNAME + suffixes.get(0),
                  addressKey(conf) + suffixes.get(0),
                  REMEDY));
    }
    return found;
  }

  /**
   * Reads {@code --resource-manager}: a URL as a browser shows it, or a host and perhaps a port.
   */
  public static URI given(String text, Configuration conf) {
    String address = text.strip();
    return (address.contains("://")
            ? parse(address, -1)
            : parse(scheme(conf) + "://" + address, usualPort(conf)))
        .filter(ResourceManagers::namesAHost)
        .orElseThrow(
            () ->
                new UsageError(
                    "--resource-manager is '%s'. Give its web address, such as http://rm1:8088."
                        .formatted(text)));
  }

  /** The error for a folder without {@code yarn-site.xml}. */
  public static UsageError noSiteIn(Object folder) {
    return new UsageError(
        "there is no yarn-site.xml in " + folder + " to name the ResourceManager. " + REMEDY);
  }

  private static Optional<URI> configured(HadoopSite site, String suffix) {
    Configuration conf = site.conf();
    int port = usualPort(conf);
    for (String key : List.of(addressKey(conf) + suffix, YarnConfiguration.RM_HOSTNAME + suffix)) {
      // The default address is the host, with any padding that it has, and a port.
      String text = conf.getTrimmed(key, "").replaceAll("\\s+:", ":");
      if (!text.isEmpty()) {
        URI address =
            parse(text.contains("://") ? text : scheme(conf) + "://" + text, port)
                .orElseThrow(
                    () ->
                        new UsageError(
                            "%s is '%s' in %s, which is no address. Write it as HOST or HOST:PORT."
                                .formatted(key, text, site.file())));
        if (namesAHost(address)) {
          return Optional.of(address);
        }
        // The server listens on every interface, so the host's name and this port reach it.
        port = address.getPort();
      }
    }
    return Optional.empty();
  }

  /** The scheme, host and port of a web address; empty if it is none. */
  static Optional<URI> parse(String url, int usualPort) {
    try {
      URI uri = new URI(url);
      String scheme = String.valueOf(uri.getScheme()).toLowerCase(Locale.ROOT);
      int port = uri.getPort() < 0 ? usualPort : uri.getPort();
      return scheme.matches("https?") && uri.getHost() != null && port != 0 && port <= 0xFFFF
          ? Optional.of(new URI(scheme, null, uri.getHost(), port, null, null, null))
          : Optional.empty();
    } catch (URISyntaxException e) {
      return Optional.empty();
    }
  }

  /** False for the wildcard addresses, on which a server listens but which name no machine. */
  static boolean namesAHost(URI address) {
    return !address.getHost().matches("[0.]+|\\[[0:]+]");
  }

  private static String addressKey(Configuration conf) {
    return usesHttps(conf)
        ? YarnConfiguration.RM_WEBAPP_HTTPS_ADDRESS
        : YarnConfiguration.RM_WEBAPP_ADDRESS;
  }

  private static String scheme(Configuration conf) {
    return usesHttps(conf) ? "https" : "http";
  }

  private static int usualPort(Configuration conf) {
    return usesHttps(conf)
        ? YarnConfiguration.DEFAULT_RM_WEBAPP_HTTPS_PORT
        : YarnConfiguration.DEFAULT_RM_WEBAPP_PORT;
  }

  private static boolean usesHttps(Configuration conf) {
    return conf.getTrimmed(YarnConfiguration.YARN_HTTP_POLICY_KEY, "")
        .equalsIgnoreCase("HTTPS_ONLY");
  }
}
