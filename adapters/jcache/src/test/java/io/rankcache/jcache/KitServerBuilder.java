package io.rankcache.jcache;

import javax.management.MBeanServer;
import javax.management.MBeanServerBuilder;
import javax.management.MBeanServerDelegate;

/** Gives MBean servers the id by which the compatibility kit looks for ours. */
public final class KitServerBuilder extends MBeanServerBuilder {
  @Override
  public MBeanServer newMBeanServer(String domain, MBeanServer outer, MBeanServerDelegate ignored) {
    return super.newMBeanServer(domain, outer, newMBeanServerDelegate());
  }

  @Override
  public MBeanServerDelegate newMBeanServerDelegate() {
    return new MBeanServerDelegate() {
      @Override
      public String getMBeanServerId() {
        return System.getProperty("org.jsr107.tck.management.agentId");
      }
    };
  }
}
