package dev.larder.yarn.internal.web;

import java.io.IOException;
import java.util.Objects;
import javax.servlet.http.HttpServletRequest;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.security.authorize.AccessControlList;
import org.jspecify.annotations.Nullable;

/** The sender of a request, as the NodeManager's filters and {@code yarn.admin.acl} know it. */
final class WebUser {
  private final String name;
  private final @Nullable String authentication;
  private final @Nullable AccessControlList administrators;

  WebUser(HttpServletRequest request, @Nullable AccessControlList administrators) {
    name = Objects.toString(request.getRemoteUser(), "");
    authentication = request.getAuthType();
    this.administrators = administrators;
  }

  /** The user's short name, which is empty for an anonymous one. */
  String name() {
    return name;
  }

  /** False also for the static user, to whom Hadoop gives a name but no kind of authentication. */
  boolean isAuthenticated() {
    return !name.isEmpty() && authentication != null;
  }

  /** Whether the name is only a claim, on a cluster that otherwise asks for Kerberos tickets. */
  boolean isUnprovenOnSecureCluster(Configuration conf) {
    return "simple".equals(authentication)
        && !conf.getTrimmed("hadoop.security.authentication", "simple").equalsIgnoreCase("simple");
  }

  /** Those who see all paths are, as in YARN, {@code yarn.admin.acl} and the NodeManager's user. */
  boolean maySeeOthers() throws IOException {
    return (administrators != null && administrators.isAllAllowed()) || mayEvictForOthers();
  }

  /** The same but for the wildcard, which is YARN's default and would let anyone empty a cache. */
  boolean mayEvictForOthers() throws IOException {
    return !name.isEmpty()
        && (name.equals(UserGroupInformation.getLoginUser().getShortUserName())
            || (administrators != null
                && !administrators.isAllAllowed()
                && administrators.isUserAllowed(UserGroupInformation.createRemoteUser(name))));
  }
}
