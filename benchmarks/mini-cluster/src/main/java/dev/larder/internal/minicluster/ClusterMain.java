package dev.larder.internal.minicluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.MiniDFSCluster;

/**
 * The cluster's process, which keeps everything in its working folder. Its arguments are local
 * folders to copy to the same paths in HDFS. YARN starts too if the property {@code yarnSite} names
 * a configuration file, and {@code serviceJar} the jar of Larder's service. When all is up, {@code
 * conf/} holds the clients' configuration and the file {@code ready} the addresses.
 *
 * <p>With the property {@code kerberos}, the cluster is secured by a {@link Realm} in {@code
 * realm/}. Each line of standard input then has an id, an action for {@link DelegationTokens} and a
 * user, and is answered on standard output.
 */
public final class ClusterMain {
  private ClusterMain() {}

  public static void main(String[] args) {
    int status = 0;
    try {
      serve(Path.of("").toAbsolutePath(), List.of(args));
    } catch (Throwable e) {
      e.printStackTrace(System.err);
      status = 1;
    }
    // Hadoop's threads would keep the process alive.
    System.exit(status);
  }

  private static void serve(Path folder, List<String> uploads) throws Exception {
    // Where both mini clusters put whatever they are not told to put elsewhere.
    System.setProperty("test.build.data", folder.resolve("work").toString());
    Path clientConf = Files.createDirectories(folder.resolve("conf"));
    Configuration conf = new HdfsConfiguration();
    conf.set("hadoop.tmp.dir", folder.resolve("tmp").toString());
    conf.setInt(DFSConfigKeys.DFS_REPLICATION_KEY, 1);
    Map<String, String> core = new HashMap<>();
    if (Boolean.getBoolean("kerberos")) {
      core.putAll(Realm.start(folder.resolve("realm"), conf));
    }
    MiniDFSCluster hdfs = new MiniDFSCluster.Builder(conf, folder.resolve("hdfs").toFile()).build();
    hdfs.waitActive();
    for (String upload : uploads) {
      org.apache.hadoop.fs.Path path = new org.apache.hadoop.fs.Path(upload);
      hdfs.getFileSystem().copyFromLocalFile(path, path);
    }
    Properties addresses = new Properties();
    addresses.put("fs.defaultFS", hdfs.getURI().toString());
    core.put("fs.defaultFS", hdfs.getURI().toString());
    write(clientConf.resolve("core-site.xml"), core);
    Map<String, String> site = withPrefix("dfs.", core);
    site.put(DFSConfigKeys.DFS_REPLICATION_KEY, "1");
    write(clientConf.resolve("hdfs-site.xml"), site);

    if (System.getProperty("yarnSite") != null) {
      // Any user must be able to make a home folder, where Spark stages an application.
      org.apache.hadoop.fs.Path homes = new org.apache.hadoop.fs.Path("/user");
      FileSystem.mkdirs(hdfs.getFileSystem(), homes, new FsPermission("777"));
      Map<String, String> yarn = Yarn.start(conf, folder);
      addresses.putAll(yarn);
      site = withPrefix("yarn.", core);
      site.putAll(yarn);
      write(clientConf.resolve("yarn-site.xml"), site);
    }
    Path draft = folder.resolve("ready.tmp");
    try (OutputStream out = Files.newOutputStream(draft)) {
      addresses.store(out, null);
    }
    Files.move(draft, folder.resolve("ready"), StandardCopyOption.ATOMIC_MOVE);

    // Serve until standard input closes, which it does however the parent process ends.
    DelegationTokens tokens = new DelegationTokens(hdfs.getNameNode());
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      String[] words = line.split(" ", -1);
      System.out.println("Tokens: " + tokens.apply(words[1], words[2]) + " for " + words[0] + ".");
    }
  }

  /** HDFS and YARN load their defaults after {@code core-site.xml}, which they would override. */
  private static Map<String, String> withPrefix(String prefix, Map<String, String> settings) {
    Map<String, String> chosen = new HashMap<>(settings);
    chosen.keySet().removeIf(key -> !key.startsWith(prefix));
    return chosen;
  }

  private static void write(Path file, Map<String, String> settings) throws IOException {
    Configuration conf = new Configuration(false);
    settings.forEach(conf::set);
    try (OutputStream out = Files.newOutputStream(file)) {
      conf.writeXml(out);
    }
  }
}
