gangway_test(job_test gangway_job)
