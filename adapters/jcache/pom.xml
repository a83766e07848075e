<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.rankcache</groupId>
    <artifactId>adapters</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>jcache</artifactId>
  <name>rankcache JCache provider</name>
  <description>A JCache (JSR 107) provider whose caches are rankcache's, for Hibernate among others.</description>

  <properties>
    <module.name>io.rankcache.jcache</module.name>
    <jcache.version>1.1.1</jcache.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.rankcache</groupId>
      <artifactId>policies</artifactId>
    </dependency>
    <dependency>
      <groupId>javax.cache</groupId>
      <artifactId>cache-api</artifactId>
      <version>${jcache.version}</version>
    </dependency>
    <!-- The compatibility kit, which is written for JUnit 4. -->
    <dependency>
      <groupId>javax.cache</groupId>
      <artifactId>cache-tests</artifactId>
      <version>${jcache.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>javax.cache</groupId>
      <artifactId>cache-tests</artifactId>
      <version>${jcache.version}</version>
      <classifier>tests</classifier>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>junit</groupId>
      <artifactId>junit</artifactId>
      <version>4.13.2</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.hamcrest</groupId>
      <artifactId>hamcrest-library</artifactId>
      <version>1.3</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.vintage</groupId>
      <artifactId>junit-vintage-engine</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.rankcache</groupId>
      <artifactId>test-support</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-source-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-javadoc-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- Without the address, the kit opens its servers on a public interface. -->
          <argLine>
            @{rankcache.coverage} ${rankcache.testJvm}
            -Djava.net.preferIPv4Stack=true
            -Dorg.jsr107.tck.support.server.address=127.0.0.1
            -Djavax.management.builder.initial=io.rankcache.jcache.KitServerBuilder
          </argLine>
          <systemPropertyVariables>
            <javax.cache.Cache>io.rankcache.jcache.JCache</javax.cache.Cache>
            <javax.cache.Cache.Entry>io.rankcache.jcache.JCacheEntry</javax.cache.Cache.Entry>
            <javax.cache.CacheManager>io.rankcache.jcache.JCacheManager</javax.cache.CacheManager>
            <org.jsr107.tck.management.agentId>rankcache</org.jsr107.tck.management.agentId>
          </systemPropertyVariables>
          <redirectTestOutputToFile>true</redirectTestOutputToFile>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- The compatibility kit starts servers, and sleeps for half a minute. -->
    <profile>
      <id>slow</id>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-surefire-plugin</artifactId>
            <configuration>
              <dependenciesToScan>
                <dependency>javax.cache:cache-tests</dependency>
              </dependenciesToScan>
            </configuration>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
