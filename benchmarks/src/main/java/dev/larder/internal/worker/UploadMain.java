package dev.larder.internal.worker;

import java.io.IOException;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkConf;
import org.apache.spark.deploy.SparkHadoopUtil;

/** Copies local folders to the same paths below a Hadoop URI, which is the first argument. */
public final class UploadMain {
  private UploadMain() {}

  public static void main(String[] args) throws IOException {
    Configuration conf = SparkHadoopUtil.get().newConfiguration(new SparkConf());
    for (String folder : List.of(args).subList(1, args.length)) {
      Path from = new Path("file", null, folder);
      Path to = new Path(args[0] + folder);
      FileUtil.copy(from.getFileSystem(conf), from, to.getFileSystem(conf), to, false, conf);
    }
  }
}
