package dev.larder.internal.minicluster;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.minikdc.MiniKdc;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.kerby.kerberos.kerb.client.KrbClient;

/**
 * A Kerberos realm whose KDC listens on loopback. Its folder holds {@code krb5.conf}, and for each
 * user a {@code .keytab} and a {@code .tickets} file, as {@code kinit} would leave it.
 */
final class Realm {
  private static final String NAME = "LARDER.TEST";
  private static final String LOOPBACK = "127.0.0.1";

  /** HDFS and the ResourceManager share a JVM, and so a login. */
  private static final String MASTERS = "hadoop/localhost";

  private static final String NODES = "nm/localhost";
  private static final String WEB = "HTTP/localhost";

  /** The first may act as any of the others, as a Thrift server or Livy does. */
  private static final List<String> USERS = List.of("portal", "alice", "bob", "ops");

  private static final String KRB5_CONF =
      """
      [libdefaults]
        default_realm = %1$s
        dns_lookup_kdc = false
        dns_lookup_realm = false
        dns_canonicalize_hostname = false
        rdns = false
        udp_preference_limit = 1
      [realms]
        %1$s = {
          kdc = %2$s:%3$d
        }
      """;

  private Realm() {}

  /**
   * Starts the KDC, secures a configuration, and logs this process in.
   *
   * @return the settings that clients and NodeManagers need
   */
  static Map<String, String> start(Path folder, Configuration conf) throws Exception {
    MiniKdc kdc = startKdc(Files.createDirectories(folder));
    File services = folder.resolve("services.keytab").toFile();
    kdc.createPrincipal(services, MASTERS, NODES, WEB);
    KrbClient client = new KrbClient(folder.toFile());
    client.setKdcHost(LOOPBACK);
    client.setKdcRealm(NAME);
    client.setKdcTcpPort(kdc.getPort());
    client.setAllowUdp(false);
    client.setTimeout(60_000);
    client.init();
    for (String user : USERS) {
      File keytab = folder.resolve(user + ".keytab").toFile();
      kdc.createPrincipal(keytab, user);
      client.storeTicket(
          client.requestTgt(user + "@" + NAME, keytab), folder.resolve(user + ".tickets").toFile());
    }
    Map<String, String> settings = settings(services.toString());
    settings.forEach(conf::set);
    UserGroupInformation.setConfiguration(conf);
    UserGroupInformation.loginUserFromKeytab(MASTERS + "@" + NAME, services.toString());
    return settings;
  }

  private static MiniKdc startKdc(Path folder) throws Exception {
    int port = freePort();
    Properties settings = MiniKdc.createConf();
    settings.setProperty(MiniKdc.ORG_NAME, NAME.substring(0, NAME.indexOf('.')));
    settings.setProperty(MiniKdc.ORG_DOMAIN, NAME.substring(NAME.indexOf('.') + 1));
    settings.setProperty(MiniKdc.KDC_BIND_ADDRESS, LOOPBACK);
    settings.setProperty(MiniKdc.KDC_PORT, Integer.toString(port));
    MiniKdc kdc = new MiniKdc(settings, folder.toFile());
    kdc.start();
    // MiniKdc's own file leaves Java free to ask DNS for a KDC.
    Files.delete(kdc.getKrb5conf().toPath());
    Path own =
        Files.writeString(folder.resolve("krb5.conf"), KRB5_CONF.formatted(NAME, LOOPBACK, port));
    System.setProperty(MiniKdc.JAVA_SECURITY_KRB5_CONF, own.toString());
    return kdc;
  }

  private static int freePort() throws IOException {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return free.getLocalPort();
    }
  }

  private static Map<String, String> settings(String keytab) {
    Map<String, String> settings = new HashMap<>();
    settings.put("hadoop.security.authentication", "kerberos");
    for (String server : List.of("dfs.namenode", "dfs.datanode")) {
      settings.put(server + ".kerberos.principal", MASTERS + "@" + NAME);
      settings.put(server + ".keytab.file", keytab);
    }
    settings.put("yarn.resourcemanager.principal", MASTERS + "@" + NAME);
    settings.put("yarn.resourcemanager.keytab", keytab);
    settings.put("yarn.nodemanager.principal", NODES + "@" + NAME);
    settings.put("yarn.nodemanager.keytab", keytab);
    settings.put("hadoop.http.authentication.type", "kerberos");
    settings.put(
        "hadoop.http.filter.initializers",
        "org.apache.hadoop.security.AuthenticationFilterInitializer");
    for (String web : List.of("hadoop.http", "dfs.web")) {
      settings.put(web + ".authentication.kerberos.principal", WEB + "@" + NAME);
      settings.put(web + ".authentication.kerberos.keytab", keytab);
    }
    settings.put("dfs.block.access.token.enable", "true");
    settings.put("dfs.data.transfer.protection", "authentication");
    // Otherwise a DataNode demands HTTPS or ports below 1024.
    settings.put("ignore.secure.ports.for.testing", "true");
    settings.put("hadoop.proxyuser." + USERS.get(0) + ".hosts", LOOPBACK);
    settings.put("hadoop.proxyuser." + USERS.get(0) + ".users", String.join(",", USERS));
    // None of these users has an account on the machine.
    settings.put(
        "hadoop.user.group.static.mapping.overrides",
        "hadoop=;nm=;" + String.join("=;", USERS) + "=");
    return settings;
  }
}
