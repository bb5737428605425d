#include <gtest/gtest.h>
#include <unistd.h>

#include <csignal>
#include <fstream>

#include "cli/system/limits.h"
#include "cli/system/shutdown.h"
#include "cli/system/temp_file.h"

namespace pyrblur::cli {
namespace {

namespace fs = std::filesystem;

class InFolder : public testing::Test {
 protected:
  InFolder() {
    std::string name = testing::TempDir() + "pyrblur-XXXXXX";
    folder = mkdtemp(name.data());
  }
  ~InFolder() override { fs::remove_all(folder); }

  void put(const fs::path& name, std::string_view text) const {
    fs::create_directories((folder / name).parent_path());
    std::ofstream(folder / name) << text;
  }
  auto entries() const { return std::distance(fs::directory_iterator(folder), {}); }

  fs::path folder;
};

using Cgroup = InFolder;

TEST_F(Cgroup, Version2TakesTheTightestAncestor) {
  put("proc/self/cgroup", "0::/job/step:0\n");
  put("sys/fs/cgroup/job/memory.max", "1000\n");
  put("sys/fs/cgroup/job/cpu.max", "max 100000\n");
  put("sys/fs/cgroup/job/step:0/memory.max", "max\n");
  put("sys/fs/cgroup/job/step:0/cpu.max", "150000 100000\n");
  EXPECT_EQ(read_cgroup_limits(folder).memory_bytes, 1000);
  EXPECT_EQ(read_cgroup_limits(folder).cores, 1.5);
}

TEST_F(Cgroup, Version1InAContainerHasItsGroupAtTheTop) {
  put("proc/self/cgroup", "4:memory:/docker/abc\n1:cpu,cpuacct:/docker/abc\n");
  put("sys/fs/cgroup/memory/memory.limit_in_bytes", "2000\n");
  put("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
  put("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
  EXPECT_EQ(read_cgroup_limits(folder).memory_bytes, 2000);
  EXPECT_FALSE(read_cgroup_limits(folder).cores);
}

// The way taken on NFS and other file systems without O_TMPFILE.
using NamedTempFile = InFolder;

TEST_F(NamedTempFile, ReplacesAFileAndKeepsItsMode) {
  put("a", "old");
  fs::permissions(folder / "a", fs::perms::owner_read);
  TempFile file = TempFile::beside(folder / "a", TempFile::Naming::always);
  std::ofstream(file.path()) << "newer";
  EXPECT_EQ(entries(), 2);
  file.publish(folder / "a");
  EXPECT_EQ(entries(), 1);
  EXPECT_EQ(fs::file_size(folder / "a"), 5U);
  EXPECT_EQ(fs::status(folder / "a").permissions(), fs::perms::owner_read);
}

TEST_F(NamedTempFile, VanishesUnlessPublished) {
  TempFile::beside(folder / "new/a", TempFile::Naming::always).append("x");
  EXPECT_EQ(entries(), 0);
}

// GoogleTest runs suites so named first, while there are no threads to lose in a fork.
using NamedTempFileDeathTest = InFolder;

TEST_F(NamedTempFileDeathTest, IsRemovedOnASignal) {
  const auto interrupt = [&] {
    handle_signals();
    const TempFile file = TempFile::beside(folder / "a", TempFile::Naming::always);
    std::raise(SIGTERM);
    while (true) pause();
  };
  EXPECT_EXIT(interrupt(), testing::ExitedWithCode(130), "interrupted");
  EXPECT_EQ(entries(), 0);
}

}  // namespace
}  // namespace pyrblur::cli
