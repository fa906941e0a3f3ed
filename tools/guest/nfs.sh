# shellcheck shell=bash
# A file is rewritten on an NFS server, behind the back of the kernel's client.
. tools/guest/common.sh

first_boot() {
  for package in "$PACKAGES"/*.deb; do dpkg-deb --fsys-tarfile "$package" | tar -x --keep-directory-symlink -C /; done
  modprobe -a nfsd nfsv4
  # With delegations the server would tell the client of the change, which not every server does.
  echo 0 >/proc/sys/fs/leases-enable
  mkdir -p $work/server $work/client /var/lib/nfs/v4recovery
  touch /var/lib/nfs/etab
  mount -t tmpfs tmpfs $work/server
  mount -t nfsd nfsd /proc/fs/nfsd
  exportfs -i -o rw,fsid=0,no_root_squash,no_subtree_check 127.0.0.1:$work/server
  rpc.mountd --no-nfs-version 3
  rpc.nfsd --no-nfs-version 3 --grace-time 10 --host 127.0.0.1 1
  mount.nfs4 127.0.0.1:/ $work/client -o actimeo=600

  local plugin=spark-plugin/spark-4.1/target
  exits 0 "$JAVA_HOME/bin/java" -XX:TieredStopAtLevel=1 \
    -cp "$plugin/classes:$plugin/test-classes:$(tr : '\n' <$plugin/spark.classpath | grep hadoop-client-api)" \
    dev.larder.spark.internal.source.GuestNfs $work/server $work/client
  says "a stat is stale: true" "the version is stale: false"
  pass "a rewrite of equal length and time is seen at once, while a stat still shows the old file"
}
